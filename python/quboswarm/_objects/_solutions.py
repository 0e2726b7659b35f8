"""Reads solutions as users hold them: by position or by label, one or several."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quboswarm._objects import _coefficients, _labels
from quboswarm._objects._labels import Labels
from quboswarm._result import Result


def as_rows(given: Any, labels: Labels, low: int, name: str) -> NDArray[np.int8]:
    """One row for each solution, in the order of `labels`. Each value is `low` or 1."""
    n = len(labels)
    given = given if isinstance(given, np.ndarray) else _by_position(given, labels, name)
    try:
        rows = np.atleast_2d(given)
    except ValueError:
        raise ValueError(f"each solution in {name} must have {n} values") from None
    if rows.ndim != 2 or rows.shape[1] != n:
        raise ValueError(f"{name} must have {n} values a solution, not shape {np.shape(given)}")
    valid = (
        (rows == low) | (rows == 1) if rows.dtype.kind in "biufO" else np.zeros(rows.shape, bool)
    )
    if not valid.all():
        k, i = np.argwhere(~valid)[0]
        raise ValueError(
            f"each value of {name} must be {low} or 1, "
            f"but variable {labels[i]!r} is {rows[k].tolist()[i]!r}"
        )
    return rows.astype(np.int8)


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
