"""Reads DIMACS CNF, and WCNF with a header or, as since 2022, with `h` before each hard clause.

A clause is one row: some literal must be true. The objective is the weight of the broken soft ones.
"""

import math
import re
from array import array

import numpy as np

from quboswarm._objects._coefficients import Entries
from quboswarm._objects._constraints import Extras, Rows
from quboswarm._objects._parts import Parts
from quboswarm._problem import Problem
from quboswarm.formats._lines import C_COMMENTS, Lines
from quboswarm.formats._source import Source

_HEADER = "the header 'p cnf variables clauses' or 'p wcnf variables clauses top'"
_LITERAL = re.compile(r"[+-]?\d{1,10}", re.ASCII)
# SATLIB's files end so.
_END = rb"(?ms)^[ \t]*%.*"


def read(source: Source, *, needs_header: bool) -> Problem:
    lines = Lines(source.lines, C_COMMENTS, _END)
    n, count, top, weighted = None, None, math.inf, True
    if needs_header or lines.peek()[:1] in (["p"], ["P"]):
        words = lines.words(_HEADER)
        kind = " ".join(words[:2]).lower()
        weighted = kind == "p wcnf"
        if kind not in ("p cnf", "p wcnf"):
            raise lines.error(f"expected {_HEADER}, not {' '.join(words)[:40]!r}")
        if weighted and len(words) == 5:
            top = _weight(lines, words.pop())
        n, count = lines.counts(_HEADER, 2, words[2:])
        lines.require_variables(n)
    literals, starts, weights = _clauses(lines, n, weighted)
    if count not in (None, len(weights)):
        raise lines.error(f"the header promises {count} clauses, but the file has {len(weights)}")
    signed, costs = np.asarray(literals), np.asarray(weights, float)
    soft = np.array([weight < top for weight in weights], bool)
    n = int(abs(signed).max(initial=0)) if n is None else n
    lines.require_variables(n)

    negated = np.diff(np.concatenate([[0], np.cumsum(signed < 0)])[starts])
    # A clause that weighs nothing asks nothing.
    lower = np.where(costs > 0, 1.0 - negated, -np.inf)
    rows = Rows.hard(starts, abs(signed) - 1, np.sign(signed), lower, np.full(len(lower), np.inf))
    extras = Extras.of_bits(n)._replace(rows=rows._replace(weights=np.where(soft, costs, 0)))
    return Problem._of_parts(Parts(Entries.empty(n), range(1, n + 1), extras=extras), False)


def _clauses(
    lines: Lines, n: int | None, weighted: bool
) -> "tuple[array[int], list[int], list[float]]":
    """A clause ends at 0, on whatever line that is."""
    literals, starts = array("q"), [0]
    weights: list[float] = []
    for words in lines:
        for word in words:
            if len(weights) < len(starts):
                weights.append(_weight(lines, word) if weighted else 1)
                if weighted:
                    continue
            if not _LITERAL.fullmatch(word):
                raise lines.error(f"expected a literal, or 0 to end the clause, not {word[:40]!r}")
            if (literal := int(word)) == 0:
                starts.append(len(literals))
            elif n is not None and abs(literal) > n:
                raise lines.error(f"the variable {abs(literal)} is out of range: there are {n}")
            else:
                literals.append(literal)
    if len(weights) == len(starts):
        # DIMACS lets 0 stand only between clauses. A file with no header can't tell if it was cut.
        if n is None:
            raise lines.error("the last clause must end with 0")
        starts.append(len(literals))
    return literals, starts, weights


def _weight(lines: Lines, word: str) -> float:
    """A whole one stays an int, as float64 may not tell it from the top."""
    if word in ("h", "H"):
        return math.inf
    (weight,) = lines.numbers("a weight, or h", 1, [word])
    if weight < 0:
        raise lines.error(f"a weight must not be negative, as {word[:40]} is")
    return int(word) if word.isdigit() else weight
