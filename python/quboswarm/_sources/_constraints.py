"""The arguments `linear`, `bounds`, `integrality` and `constraints`, by position or by label."""

import math
from typing import Any

import numpy as np

from quboswarm._model import _labels, _numbers
from quboswarm._model._arrays import OBJECTIVE
from quboswarm._model._builder import Builder
from quboswarm._model._numbers import Floats
from quboswarm._model._variables import Kind
from quboswarm._sources import _matrices
from quboswarm._warnings import warn


def are_none(constraints: Any) -> bool:
    return constraints is None or (isinstance(constraints, (tuple, list)) and not constraints)


def add(builder: Builder, linear: Any, constraints: Any, bounds: Any) -> None:
    if are_none(constraints):
        constraints = None
    if linear is None and constraints is None and bounds is None:
        return
    if builder.cases is not None:
        raise ValueError("a discrete model takes no linear, constraints or bounds")
    if linear is not None:
        _add_linear(builder, linear)
    if bounds is not None:
        _set_bounds(builder, bounds)
    if constraints is not None:
        _add_constraints(builder, constraints)


def set_integrality(builder: Builder, given: Any) -> None:
    """A variable that a dict leaves out keeps its kind."""
    if given is None:
        return
    if builder.cases is not None:
        raise ValueError("a discrete model takes no integrality")
    own = np.array(builder.variables.domains.kinds, float)
    kinds = _per_variable(builder, given, "integrality", own.copy(), math.nan)
    if len(wrong := np.flatnonzero(~np.isin(kinds, range(4)) & (own != Kind.SPIN))):
        label, value = builder.variables.labels[wrong[0]], kinds[wrong[0]]
        raise ValueError(f"the integrality of {label!r:.40} must be 0, 1, 2 or 3, not {value:g}")
    if len(wrong := np.flatnonzero(~np.isin(kinds, (1, Kind.SPIN)) & (own == Kind.SPIN))):
        label = builder.variables.labels[wrong[0]]
        raise ValueError(f"{label!r:.40} is a spin, so its integrality must be 1")
    builder.variables.set_domains(None, None, np.where(own == Kind.SPIN, own, kinds))
    builder.keeps_variables = True


def _add_linear(builder: Builder, given: Any) -> None:
    n = len(builder.variables)
    if _labels.is_keyed(given):
        _add_by_label(builder, OBJECTIVE, given, "linear")
        return
    if isinstance(given, (list, tuple)) and _numbers.count(given) == n:
        given = [_zero_for_none(value, "linear") for value in given]
    values = _numbers.array(given, "linear")
    if values.size != n or values.ndim > 1:
        raise ValueError(f"linear must have {n} values, not shape {values.shape}")
    builder.add_terms(OBJECTIVE, np.arange(n), values)


def _zero_for_none(value: Any, name: str) -> Any:
    if value is None:
        warn(f"{name} has None for a coefficient, which is taken for 0")
    return 0 if value is None else value


def _add_by_label(builder: Builder, row: int, terms: Any, name: str) -> None:
    """A label that a series has twice adds up."""
    index = builder.variables.index
    for label, value in terms.items():
        if label not in index:
            raise _labels.unknown(label, name)
        builder.add_term(row, index[label], _zero_for_none(value, name))


def _set_bounds(builder: Builder, given: Any) -> None:
    ends = (given.lb, given.ub) if hasattr(given, "lb") else given
    if not isinstance(ends, (tuple, list, np.ndarray)) or len(ends) != 2:
        raise TypeError(
            f"bounds must be a scipy.optimize.Bounds or (lower, upper), not {given!r:.60}; "
            "each of the two is a number, a vector or a dict, as in (0, {'fuel': 2.5})"
        )
    # This is how scipy.optimize.linprog takes two variables' bounds.
    if isinstance(ends, list) and all(isinstance(end, tuple) and len(end) == 2 for end in ends):
        warn(
            f"bounds is read as lower = {ends[0]} and upper = {ends[1]}, and not as a pair for "
            "each variable; write it as a tuple if that is meant"
        )
    lower, upper, _ = map(np.array, builder.variables.domains)
    builder.variables.set_domains(
        _per_variable(builder, ends[0], "the lower bounds", lower, -math.inf),
        _per_variable(builder, ends[1], "the upper bounds", upper, math.inf),
    )


def _per_variable(builder: Builder, given: Any, name: str, own: Floats, none: float) -> Floats:
    """A variable that a dict leaves out keeps its `own` value."""
    if not _labels.is_keyed(given):
        return _numbers.vector(given, len(own), name, _numbers.allow_rounding, none)
    stated = [(label, value) for label, value in given.items() if value is not None]
    builder.variables.columns(list(given.keys()), name)
    labels = _labels.checked([label for label, _ in stated], name=f"the labels of {name}")
    values = [value for _, value in stated]
    own[builder.variables.columns(labels, name)] = _numbers.vector(
        values, len(values), name, _numbers.allow_rounding, none
    )
    return own


def _add_constraints(builder: Builder, given: Any) -> None:
    """As scipy.optimize.milp takes them."""
    if hasattr(given, "lb") or _is_triple(given):
        given = [given]
    if isinstance(given, (str, dict)) or not hasattr(given, "__iter__"):
        raise TypeError(
            f"constraints must be LinearConstraint or (A, lower, upper), not {given!r:.60}"
        )
    for k, each in enumerate(given):
        name = f"constraints[{k}]"
        block = (each.A, each.lb, each.ub) if hasattr(each, "lb") and hasattr(each, "A") else each
        if not isinstance(block, (tuple, list)) or len(block) != 3:
            raise TypeError(
                f"{name} must be a LinearConstraint or (A, lower, upper), not {block!r:.60}"
            )
        _add_block(builder, name, *block)


def _is_triple(given: Any) -> bool:
    """Three constraints are a triple too, but the second of them is no vector of limits."""
    if not isinstance(given, (tuple, list)) or len(given) != 3 or hasattr(given[1], "lb"):
        return False
    second = given[1]
    return not (isinstance(second, (tuple, list)) and second and hasattr(second[0], "__len__"))


def _add_block(builder: Builder, name: str, matrix: Any, lower: Any, upper: Any) -> None:
    what = f"A of {name}"
    if _labels.is_keyed(matrix):
        matrix = [matrix]
    if isinstance(matrix, (list, tuple)) and matrix and all(map(_labels.is_keyed, matrix)):
        first = builder.add_rows(len(matrix), lower, upper, name)
        for row, terms in enumerate(matrix, first):
            _add_by_label(builder, row, terms, what)
        return
    if _matrices.is_sparse(matrix):
        coo = (matrix if len(matrix.shape) == 2 else matrix.reshape((1, -1))).tocoo()
        (count, width), rows, columns = coo.shape, coo.row, coo.col
        values = _numbers.array(coo.data, what, _numbers.refuse_rounding)
    else:
        table = np.atleast_2d(_numbers.array(matrix, what, _numbers.refuse_rounding))
        if table.ndim != 2:
            raise ValueError(f"{what} must be a matrix or one row, not of shape {table.shape}")
        (count, width), (rows, columns) = table.shape, np.nonzero(table)
        values = table[rows, columns]
    n = len(builder.variables)
    if _labels.is_frame(matrix):
        lower, upper = (_in_order_of(matrix, limits, name) for limits in (lower, upper))
        if _names_variables(tuple(matrix.columns), builder):
            width, columns = n, builder.variables.columns(tuple(matrix.columns), what)[columns]
    if width != n:
        raise ValueError(f"{what} has {width} columns, and there are {n} variables")
    first = builder.add_rows(count, lower, upper, name)
    builder.add_terms(rows.astype(np.int64) + first, columns, values)


def _names_variables(columns: _labels.Labels, builder: Builder) -> bool:
    """Where only one side has names, a frame goes by position."""
    variables = builder.variables
    if len(set(columns)) == len(variables) and all(map(variables.__contains__, columns)):
        return True
    return not any(map(_labels.is_numbering, (columns, variables.labels)))


def _in_order_of(frame: Any, limits: Any, name: str) -> Any:
    """A series of limits that has the labels of the frame's rows goes by them."""
    if not _labels.is_keyed(limits):
        return limits
    rows, by_row = list(frame.index), dict(limits.items())
    if len(by_row) == len(limits) == len(rows) and by_row.keys() == set(rows):
        return [by_row[row] for row in rows]
    if list(limits.keys()) == rows or any(map(_labels.is_numbering, (rows, list(by_row)))):
        return limits
    raise ValueError(f"the limits of {name} must have the same labels as the rows of its frame")
