"""Reads solutions as users hold them: by position or by label, one or several."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quboswarm._objects import _coefficients, _labels
from quboswarm._objects._labels import Labels
from quboswarm._result import Result

Domains = tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.bool_]]
"""Each variable's lower and upper bound, and whether it is a spin."""


def as_rows(given: Any, labels: Labels, domains: Domains, name: str) -> NDArray[np.int64]:
    """One row for each solution, in the order of `labels`."""
    n = len(labels)
    given = given if isinstance(given, np.ndarray) else _by_position(given, labels, name)
    try:
        rows = np.atleast_2d(given)
    except ValueError:
        raise ValueError(f"each solution in {name} must have {n} values") from None
    if rows.ndim != 2 or rows.shape[1] != n:
        raise ValueError(f"{name} must have {n} values a solution, not shape {np.shape(given)}")
    return _checked(rows, labels, domains, name)


def as_fixed(given: Any, labels: Labels, domains: Domains) -> list[tuple[int, int]]:
    """The position and value of each variable that `given` names."""
    if not _coefficients.is_keyed(given):
        raise TypeError(f"fixed must be a dict of values by label, not {type(given).__name__}")
    names = list(given.keys())
    places = _labels.positions(names, labels, "fixed")
    values = np.empty((1, len(names)), object)
    values[0] = [value for _, value in given.items()]
    lower, upper, spins = domains
    checked = _checked(values, names, (lower[places], upper[places], spins[places]), "fixed")
    return list(zip(places.tolist(), checked[0].tolist(), strict=True))


def _checked(rows: NDArray[Any], labels: Labels, domains: Domains, name: str) -> NDArray[np.int64]:
    lower, upper, spins = domains
    values = np.full(rows.shape, np.nan)
    if rows.dtype.kind in "biuf":
        values[:] = rows
    elif rows.dtype.kind == "O":
        numeric = np.vectorize(_is_number, otypes=[bool])(rows)
        values[numeric] = rows[numeric]
    valid = (lower <= values) & (values <= upper) & (values == np.round(values))
    valid &= (abs(values) < 2**53) & ~(spins & (values == 0))
    if not valid.all():
        k, i = np.argwhere(~valid)[0]
        low, high = f"{lower[i]:.0f}", f"{upper[i]:.0f}"
        pair = spins[i] or upper[i] == lower[i] + 1
        allowed = f"{low} or {high}" if pair else f"a whole number from {low} to {high}"
        raise ValueError(
            f"in {name}, variable {labels[i]!r} is {rows[k].tolist()[i]!r}, but must be {allowed}"
        )
    return values.astype(np.int64)


def _is_number(value: Any) -> bool:
    is_real = isinstance(value, (Real, np.bool_))
    return is_real and bool(-(2**53) < value < 2**53)


def _by_position(given: Any, labels: Labels, name: str) -> Any:
    if isinstance(given, Result):
        return _reordered(given.solutions, given.labels, labels, name)
    if hasattr(given, "record") and hasattr(given, "variables"):  # a dimod SampleSet
        return _reordered(given.record.sample, tuple(given.variables), labels, name)
    if _coefficients.is_frame(given):
        return _reordered(given.to_numpy(), tuple(given.columns), labels, name)
    if _coefficients.is_keyed(given):
        names, values = tuple(given.keys()), [value for _, value in given.items()]
        return _reordered(np.array([values]), names, labels, name)[0]
    if isinstance(given, (list, tuple)) and given and isinstance(given[0], (Mapping, Result)):
        return [row for one in given for row in np.atleast_2d(_by_position(one, labels, name))]
    return given


def _reordered(rows: NDArray[Any], names: Labels, labels: Labels, name: str) -> NDArray[Any]:
    if names == labels:
        return rows
    places = _labels.positions(names, labels, name)
    missing = np.setdiff1d(np.arange(len(labels)), places)
    if len(missing):
        raise ValueError(f"{name} has no value for variable {labels[missing[0]]!r}")
    return rows[:, np.argsort(places)]
