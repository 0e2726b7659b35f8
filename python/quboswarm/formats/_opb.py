"""Reads OPB, the format of the pseudo-Boolean competitions."""

import math
import re

from quboswarm import _core
from quboswarm._objects._draft import Draft
from quboswarm._objects._products import OBJECTIVE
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
                draft.variables[f"x{number + 1}"]  # declares it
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
    row = OBJECTIVE if sense else draft.add_row()
    constant = 0.0
    while term := _TERM.match(text, at):
        constant += _add(draft, row, re.findall(_LITERAL, term[2]), number(term[1]))
        at = term.end()
    if row == OBJECTIVE:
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


def _add(draft: Draft, row: int, literals: list[str], value: float) -> float:
    """~x is 1 - x. Returns the constant that is left over."""
    if not literals:
        return value
    names, negated = [word.lstrip("~") for word in literals], [word[0] == "~" for word in literals]
    if len(literals) == 1 and row != OBJECTIVE:
        draft.add_term(row, names[0], -value if negated[0] else value)
        return value if negated[0] else 0
    if len(literals) <= 2 and not any(negated):
        draft.add_pair(names[0], names[-1], value, row)
    else:
        draft.add_product(names, negated, value, row)
    return 0
