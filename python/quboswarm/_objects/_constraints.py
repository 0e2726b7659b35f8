"""Reads what a problem has beside its matrix: a linear term, bounds and rows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from quboswarm import _core
from quboswarm._objects import _coefficients, _labels
from quboswarm._objects._coefficients import Floats, Indices
from quboswarm._objects._labels import Labels
from quboswarm._objects._products import Products

Flags = NDArray[np.bool_]


class Rows(NamedTuple):
    """Compressed rows. A positive weight makes one soft: its violation or the square costs."""

    starts: Indices
    columns: Indices
    values: Floats
    lower: Floats
    upper: Floats
    weights: Floats
    squared: Flags

    @classmethod
    def hard(cls, starts: Any, columns: Any, values: Any, lower: Any, upper: Any) -> Rows:
        count = len(lower)
        return cls(starts, columns, values, lower, upper, np.zeros(count), np.zeros(count, bool))

    @classmethod
    def joined(cls, parts: Sequence[Rows]) -> Rows:
        if not parts:
            return cls.hard(np.zeros(1, int), np.zeros(0, int), *np.zeros((3, 0)))
        lengths = np.concatenate([[0], *(np.diff(part.starts) for part in parts)])
        _, *others = zip(*parts, strict=True)
        return cls(np.cumsum(lengths), *map(np.concatenate, others))


class Extras(NamedTuple):
    linear: Floats
    lower: Floats
    upper: Floats
    spins: Flags
    rows: Rows
    labels: Labels | None = None
    names: Labels | None = None
    """Of the rows. With the labels, they serve the model's errors."""
    products: Products | None = None

    @classmethod
    def of_bits(cls, n: int) -> Extras:
        return cls(np.zeros(n), np.zeros(n), np.ones(n), np.zeros(n, bool), Rows.joined([]))

    @classmethod
    def of_spins(cls, n: int) -> Extras:
        return cls.of_bits(n)._replace(lower=-np.ones(n), spins=np.ones(n, bool))

    @classmethod
    def of(cls, model: _core.Model) -> Extras:
        products = Products(**model.products()) if model.has_products else None
        return cls(model.linear(), *model.bounds(), Rows(**model.rows()), products=products)


def vector(given: Any, labels: Labels, name: str, default: float) -> Floats:
    """One number for each variable, by position or by label, or one for all. None is `default`."""
    if not _coefficients.is_keyed(given):
        return _numbers(given, len(labels), name, default)
    values = np.full(len(labels), default)
    places = _labels.positions(list(given.keys()), labels, name)
    values[places] = _numbers([value for _, value in given.items()], len(places), name, default)
    return values


def bounds(given: Any, labels: Labels) -> tuple[Floats, Floats]:
    ends = (given.lb, given.ub) if hasattr(given, "lb") else given
    if not isinstance(ends, (tuple, list, np.ndarray)) or len(ends) != 2:
        raise TypeError(
            f"bounds must be a scipy.optimize.Bounds or (lower, upper), not {given!r:.60}"
        )
    lower = vector(
        ends[0], labels, "the lower bounds", 0 if _coefficients.is_keyed(ends[0]) else -np.inf
    )
    upper = vector(
        ends[1], labels, "the upper bounds", 1 if _coefficients.is_keyed(ends[1]) else np.inf
    )
    return lower, upper


def rows(given: Any, labels: Labels) -> Rows:
    """As scipy.optimize.milp takes them."""
    if hasattr(given, "lb") or _is_triple(given):
        given = [given]
    if isinstance(given, (str, dict)) or not hasattr(given, "__iter__"):
        raise TypeError(
            f"constraints must be LinearConstraint or (A, lower, upper), not {given!r:.60}"
        )
    return Rows.joined([_block(each, labels, f"constraints[{k}]") for k, each in enumerate(given)])


def _is_triple(given: Any) -> bool:
    """Three constraints are a triple too, but the second of them is no vector of limits."""
    if not isinstance(given, (tuple, list)) or len(given) != 3 or hasattr(given[1], "lb"):
        return False
    second = given[1]
    return not (isinstance(second, (tuple, list)) and second and hasattr(second[0], "__len__"))


def _block(given: Any, labels: Labels, name: str) -> Rows:
    if hasattr(given, "lb") and hasattr(given, "A"):
        given = given.A, given.lb, given.ub
    if not isinstance(given, (tuple, list)) or len(given) != 3:
        raise TypeError(
            f"{name} must be a LinearConstraint or (A, lower, upper), not {given!r:.60}"
        )
    (count, width), at_rows, columns, values = _entries(given[0], labels, f"A of {name}")
    if width != len(labels):
        raise ValueError(f"A of {name} has {width} columns, and there are {len(labels)} variables")
    order = np.argsort(at_rows, kind="stable")
    return Rows.hard(
        np.concatenate([[0], np.cumsum(np.bincount(at_rows, minlength=count))]),
        columns[order],
        values[order],
        _numbers(given[1], count, f"the lower limits of {name}", -np.inf),
        _numbers(given[2], count, f"the upper limits of {name}", np.inf),
    )


def _entries(
    matrix: Any, labels: Labels, name: str
) -> tuple[tuple[int, int], Indices, Indices, Floats]:
    """The shape, and the row, column and value of each nonzero."""
    if _coefficients.is_sparse(matrix):
        coo = (matrix if len(matrix.shape) == 2 else matrix.reshape((1, -1))).tocoo()
        return coo.shape, coo.row, coo.col, _floats(coo.data, name)
    if _coefficients.is_keyed(matrix):
        matrix = vector(matrix, labels, name, 0)
    table = np.atleast_2d(_floats(matrix, name))
    if table.ndim != 2:
        raise ValueError(f"{name} must be a matrix or one row, not of shape {table.shape}")
    at_rows, columns = np.nonzero(table)
    values = table[at_rows, columns]
    if _coefficients.is_frame(matrix) and _names_variables(tuple(matrix.columns), labels):
        places = _labels.positions(tuple(matrix.columns), labels, name)
        return (len(table), len(labels)), at_rows, places[columns], values
    return (table.shape[0], table.shape[1]), at_rows, columns, values


def _names_variables(columns: Labels, labels: Labels) -> bool:
    """Where only one side has names, a frame goes by position."""
    return set(columns) == set(labels) or not any(map(_labels.is_numbering, (columns, labels)))


def _floats(given: Any, name: str) -> Floats:
    try:
        array = np.asarray(given)
        if array.dtype.kind in "biufO":
            return array.astype(np.float64, copy=False)
    except (ValueError, TypeError, OverflowError):
        pass
    raise TypeError(f"{name} must hold real numbers in rows of one length, not {given!r:.60}")


def _numbers(given: Any, count: int, name: str, default: float) -> Floats:
    if isinstance(given, (tuple, list)):
        given = [default if value is None else value for value in given]
    values = _floats(default if given is None else given, name)
    if values.ndim > 1 or values.size not in (1, count):
        raise ValueError(f"{name} must be one number or {count}, not of shape {values.shape}")
    return np.array(np.broadcast_to(values, count))
