"""Pairs that a file lists in both directions, where its format expects each once."""

import numpy as np

from quboswarm._objects._coefficients import Entries
from quboswarm.formats._source import Source


def distinct(entries: Entries) -> Entries:
    """For edges with no weights, which count once however often they are listed."""
    n, rows, columns, _ = entries
    edges = np.unique(np.minimum(rows, columns) * n + np.maximum(rows, columns))
    return Entries(n, *np.divmod(edges, max(n, 1)), np.ones(len(edges)))


def once(entries: Entries, source: Source) -> Entries:
    """If every entry has its mirror image, one of them goes. Otherwise they add, with a warning."""
    n, rows, columns, values = entries
    upper, lower = rows < columns, rows > columns
    if not upper.any() or not lower.any():
        return entries
    above, below = rows[upper] * n + columns[upper], columns[lower] * n + rows[lower]
    if len(above) == len(below):
        up, down = np.lexsort((values[upper], above)), np.lexsort((values[lower], below))
        if (above[up] == below[down]).all() and (values[upper][up] == values[lower][down]).all():
            return Entries(n, rows[~lower], columns[~lower], values[~lower])
    warn_of_mirrors(entries, source)
    return entries


def warn_of_mirrors(entries: Entries, source: Source) -> None:
    n, rows, columns, _ = entries
    both = np.intersect1d(
        (rows * n + columns)[rows < columns], (columns * n + rows)[rows > columns]
    )
    if len(both):
        source.warnings.append(
            f"{source.name} lists {len(both):,} of its pairs in both directions; the two values add"
        )
