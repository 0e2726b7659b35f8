"""Reads the terms of polynomials."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from quboswarm._objects import _coefficients, _labels
from quboswarm._objects._coefficients import Floats, Indices
from quboswarm._objects._labels import Labels

OBJECTIVE = -1
"""Stands for a row's number."""


class Products(NamedTuple):
    """Compressed products, of any length. Variables may repeat; the model applies their algebra."""

    rows: Indices
    weights: Floats
    starts: Indices
    columns: Indices
    negated: NDArray[np.bool_]
    """Which factors are 1 − x, for a bit x."""


def has_only_pairs(terms: Mapping[Any, Any]) -> bool:
    return all(isinstance(key, tuple) and len(key) == 2 for key, _ in terms.items())


def is_over_spins(terms: Any) -> bool:
    """dimod's polynomials say so. qubovert's are dicts that only their class tells apart."""
    return getattr(getattr(terms, "vartype", None), "name", "") == "SPIN" or any(
        kind.__name__ == "PUSOMatrix" and kind.__module__.startswith("qubovert")
        for kind in type(terms).__mro__
    )


def from_terms(
    terms: Mapping[Any, Any], name: str, labels: Labels | None, first: Labels = ()
) -> tuple[Products, Labels]:
    """Without `labels`, the variables are `first` and then those of the keys."""
    keys = [_variables(key, name) for key, _ in terms.items()]
    values = [value for _, value in terms.items()]
    weights = _coefficients.reals(values, lambda k: f"{name}[{keys[k]!r}]")
    mentions = list(chain.from_iterable(keys))
    labels = _labels.in_order(chain(first, mentions)) if labels is None else labels
    starts = np.cumsum([0, *map(len, keys)])
    columns = _labels.positions(mentions, labels, name)
    rows = np.full(len(keys), OBJECTIVE)
    return Products(rows, weights, starts, columns, np.zeros(len(columns), bool)), labels


def _variables(key: Any, name: str) -> Sequence[Hashable]:
    if isinstance(key, tuple):
        return key
    if not isinstance(key, frozenset):
        raise ValueError(
            f"each key of {name} must be a tuple of variables, such as (u, v), (u,) or (), "
            f"not {key!r:.60}"
        )
    # A set's own order changes from one process to the next, and a seed must repeat.
    return tuple(sorted(key, key=repr))
