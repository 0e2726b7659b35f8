"""A graph from a file, and the problems that can be asked of it."""

from typing import NamedTuple

import numpy as np

from quboswarm import _core
from quboswarm._objects import _coefficients
from quboswarm._objects._coefficients import Entries, Floats, Indices, Matrix
from quboswarm._objects._constraints import Extras, Rows
from quboswarm._objects._labels import Labels
from quboswarm._objects._parts import Parts
from quboswarm._problem import Problem
from quboswarm.formats import _mirrors, _notes
from quboswarm.formats._source import Source


class Graph(NamedTuple):
    matrix: Matrix
    """The entries (i, j) and (j, i) add up to an edge's weight."""
    labels: Labels | None
    node_weights: Floats | None = None


def to_problem(graph: Graph, kind: str, source: Source) -> Problem:
    if kind == "cut":
        text = b"" if source.is_binary else source.text
        return _notes.noted_problem(text, graph.matrix, "cut", graph.labels, True)
    n = _coefficients.size(graph.matrix)
    first, second = _edges(graph.matrix)
    if kind == "clique":
        _core.require_memory(64.0 * n * n, f"a clique among {n} nodes")
        apart = np.triu(np.ones((n, n), bool), 1)
        apart[first, second] = False
        first, second = np.nonzero(apart)
    count = len(first)
    members = np.column_stack([first, second]).ravel()
    limits = np.full(count, -np.inf), np.ones(count)
    at_most_one = Rows.hard(2 * np.arange(count + 1), members, np.ones(2 * count), *limits)
    worth = np.ones(n) if graph.node_weights is None else graph.node_weights
    extras = Extras.of_bits(n)._replace(linear=worth, rows=at_most_one)
    return Problem._of_parts(Parts(Entries.empty(n), graph.labels, extras=extras), True)


def _edges(matrix: Matrix) -> tuple[Indices, Indices]:
    """Each once, with its lower end first, and no loops."""
    if not isinstance(matrix, Entries):
        if not np.isfinite(matrix).all():
            raise ValueError("an adjacency matrix must be finite")
        i, j = np.nonzero(matrix)
        matrix = Entries(len(matrix), i, j, np.ones(len(i)))
    n, rows, columns, values = matrix
    kept = (rows != columns) & (values != 0)
    ends = (rows[kept].astype(np.int64), columns[kept].astype(np.int64))
    _, rows, columns, _ = _mirrors.distinct(Entries(n, *ends, values[kept]))
    return rows, columns
