"""dimod's binary, general, constrained and discrete models."""

import math
from typing import Any

import numpy as np

from quboswarm._model import _numbers
from quboswarm._model._arrays import OBJECTIVE, Entries
from quboswarm._model._builder import Builder
from quboswarm._model._cases import Cases
from quboswarm._model._labels import Labels
from quboswarm._model._variables import Kind

_KINDS = {"REAL": Kind.CONTINUOUS, "SPIN": Kind.SPIN}


def is_model(given: Any) -> bool:
    return hasattr(given, "variables") and (
        hasattr(given, "to_numpy_vectors") or hasattr(given, "lower_bound")
    )


def read(model: Any) -> Builder:
    if hasattr(model, "num_cases"):
        return _read_discrete(model)
    return read_binary(model) if hasattr(model, "to_numpy_vectors") else _read_general(model)


def read_binary(model: Any, order: Labels | None = None) -> Builder:
    labels = tuple(model.variables if order is None else order)
    linear, quadratic, _ = model.to_numpy_vectors(variable_order=labels)
    return _of_vectors(labels, linear, quadratic, model.offset, model.vartype.name == "SPIN")


def _of_vectors(labels: Labels, linear: Any, quadratic: Any, offset: Any, spins: bool) -> Builder:
    rows, columns, values = quadratic
    matrix = Entries(len(labels), rows, columns, _numbers.array(values, "the quadratic biases"))
    builder = Builder(labels, matrix, spins=spins)
    builder.add_terms(
        OBJECTIVE, np.arange(len(labels)), _numbers.array(linear, "the linear biases")
    )
    builder.add_constant(OBJECTIVE, offset)
    return builder


def _read_discrete(model: Any) -> Builder:
    """Each case is a bit, and a row says that each variable has one."""
    firsts, linear, quadratic, *_ = model.to_numpy_vectors(return_offset=True)
    n, count = len(linear), len(firsts)
    builder = _of_vectors(range(n), linear, quadratic, model.offset, False)
    builder.cases = Cases(np.array([*firsts, n], np.int64), tuple(model.variables))
    builder.add_rows(count, 1, 1)
    builder.add_terms(np.repeat(np.arange(count), np.diff(builder.cases.starts)), np.arange(n), 1)
    return builder


def _read_general(model: Any) -> Builder:
    labels = tuple(model.variables)
    builder = Builder(labels)
    lower, upper = (
        _numbers.array([bound(label) for label in labels], "the bounds", _numbers.allow_rounding)
        for bound in (model.lower_bound, model.upper_bound)
    )
    kinds = [_KINDS.get(model.vartype(label).name, Kind.INTEGER) for label in labels]
    reals = np.equal(kinds, Kind.CONTINUOUS)
    lower, upper = (np.where(reals, ends, _open(ends)) for ends in (lower, upper))
    builder.variables.set_domains(lower, upper, kinds)
    _add_sum(builder, OBJECTIVE, getattr(model, "objective", model))
    for name, constraint in getattr(model, "constraints", {}).items():
        left, sense, side = constraint.lhs, constraint.sense.value, constraint.rhs
        row = builder.add_row(name)
        builder.set_limits(row, None if sense == "<=" else side, None if sense == ">=" else side)
        _add_sum(builder, row, left)
        if left.is_soft():
            builder.soften(row, left.weight(), squared=left.penalty() == "quadratic")
    return builder


def _open(bounds: Any) -> Any:
    """dimod gives an integer that has no bound the largest that it can hold."""
    return np.where(
        abs(bounds) >= _numbers.LARGEST_EXACT - 1, np.copysign(math.inf, bounds), bounds
    )


def _add_sum(builder: Builder, row: int, expression: Any) -> None:
    index = builder.variables.index
    builder.add_constant(row, expression.offset)
    for label, bias in expression.iter_linear():
        builder.add_term(row, index[label], bias)
    for first, second, bias in expression.iter_quadratic():
        builder.add_pair(row, index[first], index[second], bias)
