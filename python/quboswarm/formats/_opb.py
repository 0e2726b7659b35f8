"""Reads OPB, the format of the pseudo-Boolean competitions."""

import math
import re
from collections.abc import Iterator
from itertools import product

from quboswarm import _core
from quboswarm._objects._draft import Draft
from quboswarm._problem import Problem
from quboswarm.formats._lines import plain, to_number
from quboswarm.formats._source import BadLine, Source

_NUMBER = r"[+-]?\s*\d+(?:\.\d*)?(?:[eE][+-]?\d+)?"
_LITERAL = r"~?[a-zA-Z_][^\s;<>=+*~-]*(?![^\s;<>=+*~-])"
_SENSE = re.compile(r"\s*(min|max)\s*:", re.IGNORECASE)
_TERM = re.compile(rf"\s*({_NUMBER})((?:[\s*]*{_LITERAL})*)", re.ASCII)
_SIDE = re.compile(rf"\s*([<>]?=)\s*({_NUMBER})", re.ASCII)
_END = re.compile(r"\s*;")
_WORD = re.compile(r"\s*(\S*)")


def read(source: Source) -> Problem:
    text = plain(source.text.decode())
    draft = Draft()
    if header := re.match(r"\s*\*\s*#variable=\s*(\d{1,18})", text):
        _core.require_memory(512.0 * int(header[1]), f"a problem of {header[1]} variables")
        # The header counts variables that no term names, but some files use other names.
        if re.search(r"\bx\d", text) and int(header[1]) <= len(text):
            for number in range(int(header[1])):
                draft.variables[f"x{number + 1}"]
    text = re.sub(r"(?m)^[ \t]*\*.*", "", text).rstrip()
    at = 0
    while at < len(text):
        at = _statement(text, at, draft)
    for variable in draft.variables.values():
        variable.make_binary()
    return Problem._of_draft(draft)


def _statement(text: str, at: int, draft: Draft) -> int:
    """Reads the objective or a constraint, and returns where it ends."""

    def error(cause: str) -> BadLine:
        word = _WORD.match(text, at)
        assert word is not None
        return BadLine(text.count("\n", 0, word.start(1)) + 1, cause.format(word[1][:40]))

    def number(word: str) -> float:
        try:
            return to_number("".join(word.split()))
        except ValueError:
            raise error("the number {!r} overflows float64") from None

    if sense := _SENSE.match(text, at):
        if at > 0:
            raise error("there must be only one objective, and it must come first")
        draft.maximize, at = sense[1].lower() == "max", sense.end()
    row = None if sense else draft.add_row()
    constant = 0.0
    while term := _TERM.match(text, at):
        literals = list(dict.fromkeys(re.findall(_LITERAL, term[2])))
        if len(literals) > (2 if row is None else 1):
            raise error("only the objective may have products, and only of two variables")
        for names, value in _expanded(literals, number(term[1])):
            if not names:
                constant += value
            elif row is not None:
                draft.add_term(row, names[0], value)
            else:
                draft.add_product(names[0], names[-1], value)
        at = term.end()
    if row is None:
        draft.offset = constant
    elif side := _SIDE.match(text, at):
        limit = number(side[2]) - constant
        draft.lower[row] = -math.inf if side[1] == "<=" else limit
        draft.upper[row] = math.inf if side[1] == ">=" else limit
        at = side.end()
    else:
        raise error("expected a term or a comparison before {!r}")
    if (end := _END.match(text, at)) is None:
        raise error("expected a term or a semicolon before {!r}")
    return end.end()


def _expanded(literals: list[str], value: float) -> Iterator[tuple[tuple[str, ...], float]]:
    """~x is 1 - x."""
    if "~" not in "".join(literals):
        yield tuple(literals), value
        return
    choices = [
        [((), 1), ((word[1:],), -1)] if word[0] == "~" else [((word,), 1)] for word in literals
    ]
    for factors in product(*choices):
        yield (
            tuple(name for names, _ in factors for name in names),
            value * math.prod(sign for _, sign in factors),
        )
