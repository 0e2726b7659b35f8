"""QAPLIB: a size, and then the flows between facilities and the distances between locations."""

import numpy as np

from quboswarm import _core
from quboswarm._problem import Problem
from quboswarm.formats import _permutation
from quboswarm.formats._lines import HASH_COMMENTS, Lines
from quboswarm.formats._source import Source


def read(source: Source) -> Problem:
    lines = Lines(source.lines, HASH_COMMENTS)
    # Some copies have the optimum after the size.
    (n,) = lines.counts("the size", 1, lines.words("the size")[:1])
    if n == 0:
        raise lines.error("the size must be at least 1")
    _core.require_memory(24.0 * n**4, f"an assignment of size {n}")
    flows, distances = lines.run("the flows and distances", 2 * n * n).reshape(2, n, n)
    if not lines.at_end():
        lines.words("more")
        raise lines.error(f"this is more than two matrices of size {n}")
    return _permutation.problem(
        np.kron(flows, distances).astype(float, copy=False), n, "facility", "location"
    )
