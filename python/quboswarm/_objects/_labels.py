"""The names of variables: numbering them, checking them, and carrying them through JSON."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Labels = Sequence[Hashable]


def checked(given: Iterable[Hashable], n: int | None = None, name: str = "labels") -> Labels:
    """Distinct labels as an immutable sequence; `n` of them, if it is given."""
    if isinstance(given, (str, bytes)) or not isinstance(given, Iterable):
        raise TypeError(f"{name} must be a sequence, not {type(given).__name__}")
    labels: Labels
    if isinstance(given, range):
        labels = given
    else:
        labels = tuple(given.tolist() if hasattr(given, "tolist") else given)
        try:
            counts = Counter(labels)
        except TypeError as error:
            raise TypeError(f"{name} must be hashable: {error}") from None
        if len(counts) < len(labels):
            raise ValueError(
                f"{name} must be distinct, but {counts.most_common(1)[0][0]!r} repeats"
            )
    if n is not None and len(labels) != n:
        raise ValueError(f"{name} must name {n} variables, not {len(labels)}")
    return labels


def in_order(mentions: Iterable[Hashable]) -> Labels:
    """Labels by first appearance. The integers 0 to n-1 are sorted, so that x[i] is variable i."""
    seen = dict.fromkeys(mentions)
    numbers = range(len(seen))
    return numbers if all(map(seen.__contains__, numbers)) else tuple(seen)


def positions(mentions: Sequence[Hashable], labels: Labels, name: str) -> NDArray[np.int64]:
    """Where each mentioned label stands in `labels`."""
    index = {label: position for position, label in enumerate(labels)}
    try:
        return np.fromiter(map(index.__getitem__, mentions), np.int64, len(mentions))
    except KeyError as error:
        raise ValueError(f"{name} names {error.args[0]!r}, which is not a variable") from None


def is_numbering(labels: Labels) -> bool:
    """Whether the labels only count the variables, from 0 or from 1."""
    counts = (range(len(labels)), range(1, len(labels) + 1))
    if isinstance(labels, range):
        return labels in counts
    return any(tuple(labels) == tuple(count) for count in counts)


def to_json(label: Hashable) -> Any:
    """As dimod stores labels: tuples become lists. What JSON has no type for becomes text."""
    if label is None or isinstance(label, (str, bool)):
        return label
    if isinstance(label, Integral):
        return int(label)
    if isinstance(label, Real) and np.isfinite(float(label)):
        return float(label)
    return [to_json(part) for part in label] if isinstance(label, tuple) else str(label)


def from_json(stored: Any) -> Any:
    return tuple(map(from_json, stored)) if isinstance(stored, list) else stored
