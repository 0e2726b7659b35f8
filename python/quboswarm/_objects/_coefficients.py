"""Reads the objects in which users keep coefficients: matrices, frames, dicts and dimod models."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from quboswarm import _core
from quboswarm._objects import _labels
from quboswarm._objects._labels import Labels

Floats = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]


class Entries(NamedTuple):
    """A sparse matrix. Repeated entries add."""

    n: int
    rows: Indices
    columns: Indices
    values: Floats

    @classmethod
    def empty(cls, n: int) -> Entries:
        return cls(n, np.zeros(0, int), np.zeros(0, int), np.zeros(0))

    def plus_diagonal(self, diagonal: Floats) -> Entries:
        places = np.flatnonzero(diagonal)
        return Entries(
            self.n,
            np.concatenate([self.rows, places]),
            np.concatenate([self.columns, places]),
            np.concatenate([self.values, diagonal[places]]),
        )


Matrix = Entries | Floats


def size(matrix: Matrix) -> int:
    return matrix.n if isinstance(matrix, Entries) else len(matrix)


def build(
    matrix: Matrix, form: _core.Form, offset: float, maximize: bool, extras: object = None
) -> _core.Model:
    if isinstance(matrix, Entries):
        return _core.Model.from_entries(*matrix, form, offset, maximize, extras)
    if matrix.flags.f_contiguous:
        # The transpose is the same problem and needs no copy; but its errors name the wrong entry.
        with suppress(ValueError):
            return _core.Model.from_dense(matrix.T, form, offset, maximize, extras)
    return _core.Model.from_dense(matrix, form, offset, maximize, extras)


def real(value: Any, name: str) -> float:
    """One finite number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, (float, int, Real, Decimal, np.bool_)):
        raise TypeError(f"{name} must be a real number, not {value!r:.60}")
    try:
        number = float(value)
    except OverflowError:
        raise ValueError(f"{name} overflows float64") from None
    if not math.isfinite(number):
        raise ValueError(f"{name} is {'NaN' if math.isnan(number) else 'infinite'}, not finite")
    return number


def reals(values: Sequence[Any], name_of: Callable[[int], str]) -> Floats:
    """Finite numbers. `name_of` is given the position of a value that is not one."""
    with suppress(ValueError, TypeError):
        array = np.asarray(values)
        if array.ndim == 1 and array.dtype.kind in "biuf" and np.isfinite(array).all():
            return array.astype(np.float64, copy=False)
    return np.array([real(value, name_of(k)) for k, value in enumerate(values)], np.float64)


def is_sparse(given: Any) -> bool:
    return hasattr(given, "tocoo")


def is_frame(given: Any) -> bool:
    return hasattr(given, "columns") and hasattr(given, "iloc")


def is_keyed(given: Any) -> bool:
    """A dict or a pandas series. SciPy's DOK matrices are dicts too, but have a shape."""
    return hasattr(given, "items") and not is_sparse(given) and not is_frame(given)


def from_matrix(given: Any, name: str) -> tuple[Matrix, Labels | None]:
    """A square matrix, and its labels if it has any."""
    if is_sparse(given):
        return _from_sparse(given, name), None
    if is_frame(given):
        return _from_frame(given, name)
    return _from_dense(given, name), None


def from_terms(
    given: Mapping[Any, Any],
    name: str,
    labels: Labels | None = None,
    first: Labels = (),
    *,
    spins: bool = False,
) -> tuple[Entries, Labels, float]:
    """`{(u, v): coupling, (u,): linear, (): constant}`, with the linear terms on the diagonal.

    Without `labels`, the variables are `first` and then those of the keys.
    """
    keys = list(given.keys())
    for key in keys:
        if not isinstance(key, tuple) or len(key) > 2:
            raise ValueError(
                f"each key of {name} must be a pair (u, v), (u,) or (), not {key!r:.60}; "
                "Problem.polynomial takes longer ones"
            )
    values = reals([value for _, value in given.items()], lambda k: f"{name}[{keys[k]!r}]")
    sizes = np.fromiter(map(len, keys), np.int8, len(keys))
    pairs = keys if (sizes == 2).all() else [(key[0], key[-1]) for key in keys if key]
    ends = list(chain.from_iterable(pairs))
    labels = _labels.in_order(chain(first, ends)) if labels is None else labels
    n, rows, columns, terms = from_ends(ends, values[sizes > 0], labels, name)
    # A spin times itself is 1.
    squares = spins & (rows == columns) & (sizes[sizes > 0] == 2)
    constant = exact_sum([*values[sizes == 0], *terms[squares]], f"the constant of {name}")
    return Entries(n, rows, columns, np.where(squares, 0, terms)), labels, constant


def exact_sum(values: Iterable[float], name: str) -> float:
    try:
        return real(math.fsum(values), name)
    except OverflowError:
        raise ValueError(f"{name} overflows float64") from None


def from_ends(ends: Sequence[Hashable], values: Floats, labels: Labels, name: str) -> Entries:
    """`ends` holds the two labels of each value, one after the other."""
    places = _labels.positions(ends, labels, name)
    return Entries(len(labels), places[::2], places[1::2], values)


def from_dimod(
    model: Any, order: Labels | None = None
) -> tuple[Entries, Labels, _core.Form, float]:
    """A binary quadratic model's matrix, labels, form and offset."""
    labels = tuple(model.variables if order is None else order)
    linear, (rows, columns, values), offset = model.to_numpy_vectors(variable_order=labels)
    entries = Entries(len(labels), rows, columns, np.asarray(values, np.float64))
    form: _core.Form = "spin" if model.vartype.name == "SPIN" else "binary"
    return entries.plus_diagonal(np.asarray(linear, np.float64)), labels, form, float(offset)


def _check_square(shape: tuple[int, ...], name: str) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"{name} must be a square matrix, not of shape {shape}")


def _from_sparse(given: Any, name: str) -> Entries:
    _check_square(given.shape, name)
    if given.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {given.dtype}")
    # Not the matrix's own `astype`: it may add repeated entries first, and small integers wrap.
    coo = given.tocoo()
    return Entries(given.shape[0], coo.row, coo.col, coo.data.astype(np.float64, copy=False))


def _from_dense(given: Any, name: str) -> Floats:
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        raise ValueError(f"{name} has masked entries; fill them first, as with {name}.filled(0)")
    try:
        array = np.asarray(given)
    except ValueError:
        lengths = sorted({len(row) if hasattr(row, "__len__") else 1 for row in given})
        raise ValueError(
            f"{name} must be a square matrix of numbers, but it is ragged: "
            f"its {len(given)} rows have lengths {lengths}"
        ) from None
    if array.ndim == 0:
        raise TypeError(_not_a_matrix(given, name))
    if array.shape == (0,):
        return np.zeros((0, 0))
    _check_square(array.shape, name)
    n = len(array)
    if array.dtype.kind in "biuf":
        if array.dtype != np.float64 or not array.flags.forc:
            _core.require_memory(24.0 * n * n, f"a dense problem of {n} variables")
        return array.astype(np.float64, copy=False)
    if array.dtype.kind == "c" and array.imag.any():
        i, j = np.argwhere(array.imag)[0]
        raise TypeError(f"entry ({i}, {j}) of {name} must be real, not the complex {array[i, j]}")
    if array.dtype.kind not in "OU":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    # NumPy turns every number into text if one entry is text, so look at the originals.
    cells = np.asarray(given, dtype=object).ravel().tolist()
    return reals(cells, lambda k: f"entry {divmod(k, n)} of {name}").reshape(n, n)


def _not_a_matrix(given: Any, name: str) -> str:
    hint = ""
    if isinstance(given, str) or hasattr(given, "__fspath__"):
        hint = "; use quboswarm.read for a file, or quboswarm.instances.load for an instance"
    return f"{name} must be a matrix or a dict of pairs, not {type(given).__name__}{hint}"


def _from_frame(frame: Any, name: str) -> tuple[Floats, Labels]:
    _check_square(frame.shape, name)
    rows = _labels.checked(frame.index, name=f"the rows of {name}")
    columns = _labels.checked(frame.columns, name=f"the columns of {name}")
    values = frame.to_numpy()
    # read_csv leaves the numbers in a header as text.
    for left, top in ((rows, columns), (tuple(map(str, rows)), tuple(map(str, columns)))):
        if set(left) == set(top) and len(set(left)) == len(rows):
            order = slice(None) if left == top else _labels.positions(left, top, name)
            return _from_dense(values[:, order], name), rows
    unnamed = tuple(range(len(rows)))
    if unnamed not in (rows, columns):
        odd = next(label for label in rows if label not in columns)
        raise ValueError(f"{name} has a row {odd!r} but no such column; their labels must match")
    return _from_dense(values, name), columns if rows == unnamed else rows
