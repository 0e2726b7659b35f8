"""Hands a file to its format's reader. A new format goes here, in `_names` and in `_detect`."""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from quboswarm._problem import Problem
from quboswarm.formats import (
    _detect,
    _dimacs,
    _dimod,
    _lp,
    _matrix_market,
    _mps,
    _names,
    _numpy,
    _opb,
    _qbsolv,
    _qplib,
    _table,
    _triples,
)
from quboswarm.formats._source import BadLine, Source


class Reading(NamedTuple):
    problem: Problem
    format: str
    problems: int = 1
    """How many the file holds."""


def _read_matrix(source: Source) -> Problem:
    if source.data.startswith(_numpy.ZIP_MAGIC) or source.suffix == ".npz":
        return _numpy.read_npz(source)
    if source.data.startswith(_numpy.NPY_MAGIC) or source.suffix == ".npy":
        return _numpy.read_npy(source)
    if _detect.is_matrix_market(source) or source.suffix == ".mtx":
        return _matrix_market.read(source)
    return _table.read(source)


_READERS: dict[str, Callable[[Source], Problem]] = {
    "biqmac": _triples.read_biqmac,
    "maxcut": _triples.read_maxcut,
    "mqlib": _triples.read_mqlib,
    "qbsolv": _qbsolv.read_qbsolv,
    "coo": _qbsolv.read_coo,
    "dimod": _dimod.read,
    "lp": _lp.read,
    "mps": _mps.read,
    "opb": _opb.read,
    "qplib": _qplib.read,
    "dimacs": _dimacs.read,
    "matrix": _read_matrix,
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


def read(source: Source, format: str | None, number: int | None) -> Reading:
    if format is not None and format not in _names.READ:
        raise ValueError(f"format must be one of {', '.join(_names.READ)}, not {format!r}")
    wanted = 1 if number is None else operator.index(number)
    with blaming(source):
        name = format or _detect.detect(source)
        if name == "orlib":
            problem, count = _triples.read_orlib(source, wanted)
            return Reading(problem, name, count)
        if wanted != 1:
            raise ValueError(f"there is no problem {wanted}: only orlib files hold several")
        if name == _detect.TRIPLES:
            return Reading(_triples.read_if_cut(source), "maxcut")
        return Reading(_READERS[name](source), name)
