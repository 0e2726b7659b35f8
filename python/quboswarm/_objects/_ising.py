"""Brings an Ising model's fields and couplings into one matrix, with the fields on its diagonal."""

from numbers import Integral
from typing import Any

import numpy as np

from quboswarm._objects import _coefficients, _labels
from quboswarm._objects._coefficients import Entries, Matrix
from quboswarm._objects._labels import Labels


def from_ising(h: Any, J: Any) -> tuple[Matrix, Labels, float]:
    """The matrix, its labels, and the constant that comes from a spin times itself."""
    h, J = (
        {} if part is None or (isinstance(part, list) and not part) else part for part in (h, J)
    )
    keyed = _coefficients.is_keyed(h)
    if not keyed and np.ndim(h) != 1:
        raise ValueError(f"h must be a dict or a vector, not of shape {np.shape(h)}")
    names = _labels.checked(h.keys(), name="the keys of h") if keyed else range(len(h))
    given = [value for _, value in h.items()] if keyed else h
    strengths = _coefficients.reals(given, lambda k: f"h[{names[k]!r}]")

    matrix: Matrix
    if _coefficients.is_keyed(J):
        matrix, labels, constant = _coefficients.from_terms(J, "J", first=names, spins=True)
        if names and not keyed and not all(isinstance(label, Integral) for label in labels):
            raise ValueError("h must be a dict, because J names its spins")
    else:
        matrix, found = _coefficients.from_matrix(J, "J")
        matrix, constant = _without_diagonal(matrix)
        labels = range(_coefficients.size(matrix)) if found is None else found
        if names and not keyed:
            if len(names) != len(labels):
                raise ValueError(f"h has {len(names)} fields, but J has {len(labels)} rows")
            names = labels
    fields = np.zeros(len(labels))
    fields[_labels.positions(names, labels, "h")] = strengths

    if isinstance(matrix, Entries):
        return matrix.plus_diagonal(fields), labels, constant
    np.fill_diagonal(matrix, fields)
    return matrix, labels, constant


def _without_diagonal(matrix: Matrix) -> tuple[Matrix, float]:
    """A copy, and the sum of the diagonal."""
    if isinstance(matrix, Entries):
        on = matrix.rows == matrix.columns
        diagonal, matrix = matrix.values[on], matrix._replace(values=np.where(on, 0, matrix.values))
    else:
        diagonal, matrix = matrix.diagonal(), matrix.copy()
    return matrix, _coefficients.exact_sum(diagonal, "the sum of the diagonal of J")
