"""DIMACS graphs: `p edge n m`, and then `e i j`, perhaps with a weight."""

import re

import numpy as np

from quboswarm._objects import _coefficients
from quboswarm._objects._coefficients import Entries
from quboswarm._problem import Problem
from quboswarm.formats._lines import C_COMMENTS, HASH_COMMENTS, Lines
from quboswarm.formats._source import Source

_HEADER = "the header 'p edge nodes edges'"
_NODE_WEIGHTS = rb"(?mi)^[ \t]*n[ \t].*"
_EDGE_MARKS = rb"(?mi)^[ \t]*e(?=[ \t]+\S)"


def read(source: Source) -> Problem:
    lines = Lines(source.text, HASH_COMMENTS, C_COMMENTS, _NODE_WEIGHTS, _EDGE_MARKS)
    words = lines.words(_HEADER)
    if (
        words[0].lower() != "p"
        or len(words) != 4
        or words[1].lower() not in ("edge", "edges", "col")
    ):
        raise lines.error(f"expected {_HEADER}, not {' '.join(words)[:40]!r}")
    n, count = lines.counts(_HEADER, 2, words[2:])
    first = re.search(_EDGE_MARKS + rb"([^#\n]*)", source.text)
    if first and len(first[1].split()) == 3:
        entries = lines.entries(n, count, base=1)
    else:
        entries = _unweighted(lines, n, count)
    return Problem._wrap(_coefficients.build(entries, "cut", 0, True), range(1, n + 1))


def _unweighted(lines: Lines, n: int, count: int) -> Entries:
    """Many published graphs list each edge in both directions, and count it once or twice."""
    lines.require_variables(n)
    ends = np.sort(lines.indices(lines.table("i j"), 1, n), axis=0)
    edges = np.unique(ends[0] * n + ends[1])
    if count not in (ends.shape[1], len(edges)):
        raise lines.count_error(count, ends.shape[1], "edges")
    return Entries(n, *np.divmod(edges, max(n, 1)), np.ones(len(edges)))
