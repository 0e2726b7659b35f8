"""Tells what `Problem` was given, and brings it into the parts of a model."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from quboswarm import _core
from quboswarm._objects import (
    _cases,
    _coefficients,
    _constraints,
    _dimod_models,
    _graphs,
    _labels,
    _products,
)
from quboswarm._objects._cases import Cases
from quboswarm._objects._coefficients import Entries, Matrix
from quboswarm._objects._constraints import Extras, Rows
from quboswarm._objects._draft import Draft
from quboswarm._objects._labels import Labels


class Parts(NamedTuple):
    matrix: Matrix
    labels: Labels | None
    form: _core.Form = "binary"
    offset: float = 0
    extras: Extras | None = None
    cases: Cases | None = None

    @classmethod
    def of_draft(cls, draft: Draft) -> Parts:
        matrix, extras, offset = draft.finish()
        return cls(matrix, extras.labels, "binary", offset, extras)


def read(Q: Any, labels: Labels | None, linear: Any) -> Parts:
    """`linear` only helps to name the variables."""
    keys = tuple(linear.keys()) if _coefficients.is_keyed(linear) else ()
    if Q is None and linear is not None:
        found = labels or (_labels.in_order(keys) if keys else range(np.size(linear)))
        parts = Parts(Entries.empty(len(found)), found)
    elif isinstance(Q, (np.ndarray, list)):
        parts = Parts(*_coefficients.from_matrix(Q, "Q"))
    elif _cases.is_discrete(Q):
        matrix, extras, offset, cases = _cases.from_discrete(Q)
        parts = Parts(matrix, tuple(Q.variables), "binary", offset, extras, cases)
    elif hasattr(Q, "to_numpy_vectors"):
        parts = Parts(*_coefficients.from_dimod(Q))
    elif _dimod_models.is_general(Q):
        parts = Parts.of_draft(_dimod_models.to_draft(Q))
    elif _graphs.is_networkx(Q):
        raise TypeError("Q must not be a graph; for its largest cut use Problem.maxcut(graph)")
    elif _coefficients.is_keyed(Q):
        parts = of_terms(Q, "Q", labels, keys, spins=_products.is_over_spins(Q))
    else:
        parts = Parts(*_coefficients.from_matrix(Q, "Q"))
    if labels is None:
        return parts
    n = _coefficients.size(parts.matrix) if parts.labels is None else len(parts.labels)
    return parts._replace(labels=_labels.checked(labels, n))


def of_terms(terms: Any, name: str, labels: Labels | None, first: Labels, *, spins: bool) -> Parts:
    if _products.has_only_pairs(terms):
        entries, found, constant = _coefficients.from_terms(terms, name, labels, first, spins=spins)
        return Parts(entries, found, "spin" if spins else "binary", constant)
    products, found = _products.from_terms(terms, name, labels, first)
    extras = (Extras.of_spins if spins else Extras.of_bits)(len(found))
    return Parts(Entries.empty(len(found)), found, extras=extras._replace(products=products))


def extended(parts: Parts, linear: Any, constraints: Any, bounds: Any) -> Parts:
    if isinstance(constraints, (tuple, list)) and not constraints:
        constraints = None
    if linear is None and constraints is None and bounds is None:
        return parts
    if parts.cases is not None:
        raise ValueError("a discrete model takes no linear, constraints or bounds")
    n = _coefficients.size(parts.matrix)
    labels = range(n) if parts.labels is None else parts.labels
    if parts.form == "spin":
        parts = _with_spin_bounds(parts, n)
    extras = parts.extras or Extras.of_bits(n)
    if linear is not None:
        if not _coefficients.is_keyed(linear) and np.size(linear) != n:
            raise ValueError(f"linear must have {n} values, not shape {np.shape(linear)}")
        extras = extras._replace(
            linear=extras.linear + _constraints.vector(linear, labels, "linear", 0)
        )
    if bounds is not None:
        lower, upper = _constraints.bounds(bounds, labels)
        extras = extras._replace(lower=lower, upper=upper)
    if constraints is not None:
        rows = Rows.joined([extras.rows, _constraints.rows(constraints, labels)])
        names = extras.names and (*extras.names, *range(len(extras.names), len(rows.lower)))
        extras = extras._replace(rows=rows, names=names or None)
    return parts._replace(extras=extras)


def _with_spin_bounds(parts: Parts, n: int) -> Parts:
    """An Ising model's fields leave the diagonal, which then stands for squares."""
    assert isinstance(parts.matrix, Entries)
    _, rows, columns, values = parts.matrix
    apart = rows != columns
    fields = np.bincount(rows[~apart], values[~apart], n).astype(float)
    extras = Extras.of_spins(n)._replace(linear=fields)
    matrix = Entries(n, rows[apart], columns[apart], values[apart])
    return parts._replace(matrix=matrix, form="binary", extras=extras)
