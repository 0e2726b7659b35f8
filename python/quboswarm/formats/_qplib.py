"""QPLIB files that have binary variables and no constraints."""

import re

import numpy as np

from quboswarm._objects import _coefficients, _labels
from quboswarm._objects._coefficients import Entries
from quboswarm._objects._labels import Labels
from quboswarm._problem import Problem
from quboswarm.formats._lines import NUMBER, Lines
from quboswarm.formats._source import Source

TYPE = re.compile(r"[LDCQ][CBMIG][NBLDCQ]", re.IGNORECASE)


def read(source: Source) -> Problem:
    # Whatever follows a line's values is a comment, with or without a mark.
    lines = Lines(source.text, rb"(?m)^[ \t]*[#!%].*", rb"[ \t][#!%].*")
    lines.words("the name")
    kind = lines.words("the type")[0].upper()
    if not TYPE.fullmatch(kind) or kind[1:] not in ("BB", "BN"):
        raise lines.error(
            f"the type must be QBB or QBN (binary variables, no constraints), not {kind[:40]!r}"
        )
    sense = lines.words("the sense")[0].lower()
    if sense not in ("minimize", "maximize", "minimise", "maximise"):
        raise lines.error(f"the sense must be minimize or maximize, not {sense[:40]!r}")
    n = _count(lines, "the number of variables")
    count = 0 if kind[0] == "L" else _count(lines, "the number of quadratic terms")
    _, rows, columns, values = lines.entries(n, count, base=1, last=False)

    default = _value(lines, "the default linear coefficient")
    table = lines.table("i value", _count(lines, "the number of linear terms"), last=False)
    linear = np.full(n, default)
    linear[lines.indices(table[:, :1], 1, n)[0]] = table[:, 1]
    offset = _value(lines, "the objective constant")

    entries = Entries(n, rows, columns, values / 2).plus_diagonal(linear)
    model = _coefficients.build(entries, "binary", offset, sense.startswith("max"))
    return Problem._wrap(model, _names(lines, n))


def _names(lines: Lines, n: int) -> Labels:
    """Reads the rest of the file, which some writers leave out."""
    numbers = range(1, n + 1)
    if next(iter(lines), None) is None:  # the value that stands for infinity
        return numbers
    for what in ("starting values", "starting duals"):
        _value(lines, f"the default of the {what}")
        lines.table("i value", _count(lines, f"the number of {what}"), last=False)
    names = {}
    for _ in range(_count(lines, "the number of names")):
        words = lines.words("a variable's name")
        (index,) = lines.counts("'i name'", 1, words[:1])
        if index not in numbers or len(words) < 2:
            raise lines.error(f"expected 'i name' with i from 1 to {n}")
        names[index] = words[1]
    return _labels.checked([names.get(i, i) for i in numbers], name="names") if names else numbers


def _first_word(lines: Lines, what: str) -> list[str]:
    """A second number means that a count before this line was too small."""
    words = lines.words(what)
    return words if len(words) > 1 and NUMBER.fullmatch(words[1]) else words[:1]


def _count(lines: Lines, what: str) -> int:
    return lines.counts(what, 1, _first_word(lines, what))[0]


def _value(lines: Lines, what: str) -> float:
    return lines.numbers(what, 1, _first_word(lines, what))[0]
