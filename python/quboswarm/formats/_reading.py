"""Hands a file to its format's reader. A new format goes here, in `_names` and in `_detect`."""

import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from quboswarm._model._builder import Builder
from quboswarm._model._labels import Labels
from quboswarm._problem import Problem
from quboswarm._sources import _graph_problems, _graphs, _objective
from quboswarm._sources._graphs import Graph
from quboswarm.formats import (
    _bqpjson,
    _cnf,
    _detect,
    _dimacs,
    _dimod,
    _graph,
    _lp,
    _matrix_market,
    _mps,
    _names,
    _numpy,
    _opb,
    _pairs,
    _qaplib,
    _qbsolv,
    _qplib,
    _shape,
    _table,
    _triples,
    _tsplib,
)
from quboswarm.formats._source import NPY_MAGIC, ZIP_MAGIC, BadLine, Source


class Reading(NamedTuple):
    problem: Problem
    format: str
    problems: int = 1
    """How many the file holds."""


def _is_matrix_market(source: Source) -> bool:
    return not source.is_binary and (source.suffix == ".mtx" or _detect.is_matrix_market(source))


def _read_square(source: Source) -> tuple[Any, Labels | None]:
    if source.data.startswith(ZIP_MAGIC) or source.suffix == ".npz":
        return _numpy.read_npz(source), None
    if source.data.startswith(NPY_MAGIC) or source.suffix == ".npy":
        return _numpy.read_npy(source), None
    return _table.read(source)


def _read_matrix(source: Source) -> Builder:
    if _is_matrix_market(source):
        return _matrix_market.read(source)
    matrix, labels = _read_square(source)
    return _objective.read(matrix, labels, None)


def _read_adjacency(source: Source) -> Graph:
    if _is_matrix_market(source):
        return _matrix_market.read_graph(source)
    matrix, labels = _read_square(source)
    return Graph(_graphs.from_adjacency(matrix)[0], labels)


_READERS: dict[str, Callable[[Source], Builder | Problem]] = {
    "biqmac": _triples.read_biqmac,
    "mqlib": _triples.read_mqlib,
    _shape.TRIPLES: _triples.read_if_cut,
    "qbsolv": _qbsolv.read_qbsolv,
    "coo": _qbsolv.read_coo,
    "dimod": _dimod.read,
    "bqpjson": _bqpjson.read,
    "lp": _lp.read,
    "mps": _mps.read,
    "opb": _opb.read,
    "wbo": _opb.read,
    "cnf": partial(_cnf.read, needs_header=True),
    "wcnf": partial(_cnf.read, needs_header=False),
    "qplib": _qplib.read,
    "qaplib": _qaplib.read,
    "tsplib": _tsplib.read,
    "matrix": _read_matrix,
}
# A format that is only here is read as a cut, unless another kind is asked for.
_GRAPH_READERS: dict[str, Callable[[Source], Graph]] = {
    "maxcut": _triples.read_graph,
    _shape.TRIPLES: _triples.read_graph,
    "edges": _pairs.read_graph,
    "coo": _pairs.read_graph,
    "dimacs": _dimacs.read,
    "matrix": _read_adjacency,
}


@contextmanager
def blaming(source: Source) -> Iterator[None]:
    """Makes whatever is wrong with a file's content a ValueError that names the file."""
    try:
        with np.errstate(over="ignore", invalid="ignore"):  # the model refuses what overflowed
            yield
    except RecursionError:
        raise ValueError(f"{source.name}: it is nested too deeply") from None
    except (ValueError, TypeError) as error:
        joint = "," if isinstance(error, BadLine) else ":"
        raise ValueError(f"{source.name}{joint} {error}") from None


def read(
    source: Source, format: str | None, number: int | None, kind: str | None = None
) -> Reading:
    for option, value, known in (
        ("format", format, _names.READ),
        ("kind", kind, _graph_problems.KINDS),
    ):
        if value is not None and value not in known:
            raise ValueError(f"{option} must be one of {', '.join(known)}, not {value!r}")
    wanted = 1 if number is None else operator.index(number)
    with blaming(source):
        name = format or _detect.detect(source, as_graph=kind is not None)
        if format in ("maxcut", "edges"):
            name = _shape.of_graph(source, format)
        if kind is not None and name not in _GRAPH_READERS:
            raise ValueError(f"a kind is for a graph, and it is read as {name}, which holds none")
        count = 1
        found: Builder | Problem
        if name == "orlib":
            found, count = _triples.read_orlib(source, wanted)
        elif wanted != 1:
            raise ValueError(f"there is no problem {wanted}: only orlib files hold several")
        elif kind is None and name in _READERS:
            found = _READERS[name](source)
        else:
            found = _graph.to_model(_GRAPH_READERS[name](source), kind or "cut", source)
        problem = found if isinstance(found, Problem) else Problem._of(found)
        return Reading(problem, "maxcut" if name == _shape.TRIPLES else name, count)


def read_objectives(
    sources: Sequence[Source], format: str | None
) -> tuple[list[str], list[Problem]]:
    """The name and the problem of every objective in these files."""
    named = _read_all(sources, format, keeps_variables=False)
    if len(named) == 1:
        raise ValueError(f"{sources[0].name} has only one objective, and a front needs more")
    # What is a mere constant or slack for one objective may matter to another.
    if len({frozenset(problem.labels) for _, problem in named}) > 1:
        named = _read_all(sources, format, keeps_variables=True)
    return [name for name, _ in named], [problem for _, problem in named]


def _read_all(
    sources: Sequence[Source], format: str | None, keeps_variables: bool
) -> list[tuple[str, Problem]]:
    """An objective that has a file to itself is named after that."""
    named = []
    for source in sources:
        stem = PurePath(source.name).name.partition(".")[0]
        with blaming(source):
            name = format or _detect.detect(source, as_graph=False)
            if reader := {"lp": _lp.read, "mps": _mps.read}.get(name):
                first = reader(source, 0)
                for k, own in enumerate(first.objectives if len(first.objectives) > 1 else [stem]):
                    builder = reader(source, k) if k > 0 else first
                    builder.keeps_variables = keeps_variables
                    named.append((own, Problem._of(builder)))
                continue
        named.append((stem, read(source, format, None).problem))
    return named
