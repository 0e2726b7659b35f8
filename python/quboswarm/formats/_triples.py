"""Biq Mac, Max-Cut, MQLib and OR-Library files: `n m`, and then m lines of 1-based `i j v`."""

from collections.abc import Iterator

import numpy as np

from quboswarm._objects._coefficients import Entries
from quboswarm._problem import Problem
from quboswarm.formats import _notes
from quboswarm.formats._lines import HASH_COMMENTS, Lines
from quboswarm.formats._source import Source
from quboswarm.formats._terms import Terms, Writer


def read_biqmac(source: Source) -> Problem:
    return _qubo(source, _entries(_lines(source)), maximize=False)


def read_mqlib(source: Source) -> Problem:
    return _qubo(source, _entries(_lines(source)), maximize=True)


def read_maxcut(source: Source) -> Problem:
    return _cut(source, _entries(_lines(source)))


def read_if_cut(source: Source) -> Problem:
    """For a file that nothing marks as one of the three formats that look alike."""
    entries = _entries(_lines(source))
    if (entries.rows == entries.columns).any():
        raise ValueError(
            "its format is ambiguous: it could be biqmac (minimise), mqlib (maximise) or maxcut; "
            "name one with --format, or format= in Python"
        )
    return _cut(source, entries)


def read_orlib(source: Source, wanted: int) -> tuple[Problem, int]:
    """One problem, counted from 1, and how many the file holds."""
    lines = _lines(source)
    (count,) = lines.counts("the number of problems", 1)
    if not 1 <= wanted <= count:
        raise lines.error(f"there is no problem {wanted}: the file holds {count}, counted from 1")
    # All are read, because a wrong count in one shows only in those after it.
    for number in range(1, count + 1):
        entries = _entries(lines, last=number == count)
        if number == wanted:
            chosen = entries
    return _qubo(source, chosen, maximize=True), count


def _lines(source: Source) -> Lines:
    return Lines(source.text, HASH_COMMENTS)


def _entries(lines: Lines, last: bool = True) -> Entries:
    n, count = lines.counts("the header 'variables entries'", 2)
    return lines.entries(n, count, base=1, last=last)


def _qubo(source: Source, entries: Entries, maximize: bool) -> Problem:
    np.multiply(entries.values, 2, out=entries.values, where=entries.rows != entries.columns)
    return _notes.noted_problem(source.text, entries, "binary", range(1, entries.n + 1), maximize)


def _cut(source: Source, entries: Entries) -> Problem:
    return _notes.noted_problem(source.text, entries, "cut", range(1, entries.n + 1), True)


def _biqmac_chunks(terms: Terms) -> Iterator[str]:
    yield _notes.comments("#", terms.offset, terms.maximize)
    yield f"{terms.n} {terms.n + len(terms.values)}\n"
    yield from terms._replace(values=terms.values / 2).triples(np.arange(1, terms.n + 1))


def _maxcut_chunks(terms: Terms) -> Iterator[str]:
    if not terms.maximize:
        raise ValueError("a maxcut file can't hold a cut that is minimised")
    yield _notes.comments("#", terms.offset, maximize=False)
    yield f"{terms.n} {len(terms.values)}\n"
    yield from terms.triples(np.arange(1, terms.n + 1))


BIQMAC = Writer(_biqmac_chunks)
MAXCUT = Writer(_maxcut_chunks, forms=("cut",), holds_sense=True)
