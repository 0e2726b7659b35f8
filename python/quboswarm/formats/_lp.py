"""Reads CPLEX LP files, in the dialects of Gurobi, CPLEX, PuLP, Pyomo, docplex and ZIMPL."""

import math
import re
from collections.abc import Callable

from quboswarm._objects._draft import Draft
from quboswarm._objects._products import OBJECTIVE
from quboswarm._problem import Problem
from quboswarm.formats._lines import blaming_first_mention, plain, to_limit
from quboswarm.formats._source import BadLine, Source

COMMENTS = rb"\\.*"
SENSE = r"(?:min|max)(?:imi[sz]e|imum)?"
SECTIONS = {
    "sense": SENSE,
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?|lazy\s+constraints|user\s+cuts",
    "other": r"sos|semi-continuous|semis?|general\s+constraints|gencons|pwlobj",
    "bounds": r"bounds?",
    "binary": r"bin|binary|binaries",
    "general": r"gen|generals?|integers?",
    "end": r"end",
}

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_TWO = r"\+?0*2(?:\.0*)?(?:[eE][+-]?0+)?(?![\d.])"
_LETTER = r"[^\s+\-*^<>=:;\[\]]"
# Gurobi's names have brackets, as in x[0,1].
_NAME = rf"(?![\d./]){_LETTER}+(?:\[[^\s\[\]]*\]{_LETTER}*)*"
_LIMIT = rf"(?:[+-]\s*)?(?:{_NUMBER}|(?i:inf(?:inity)?)(?!{_LETTER}))"
_COMPARISON = r"<=|=<|>=|=>|==?|<|>"


def _pattern(body: str, flags: int = 0) -> re.Pattern[str]:
    return re.compile(rf"\s*(?:{body})", re.ASCII | flags)


_SECTION = _pattern(
    "(?:"
    + "|".join(f"(?P<{name}>{words})" for name, words in SECTIONS.items())
    + rf")(?!{_LETTER})",
    re.IGNORECASE,
)
_TERM = _pattern(rf"([+-][\s+-]*)?({_NUMBER})?\s*({_NAME})?")
_FACTOR = _pattern(rf"\*\s*({_NAME})|\^\s*{_TWO}")
_LABEL = _pattern(r"([^\s:<>=]+)[ \t]*:")
_WORD = _pattern(f"({_NAME})")
_BEFORE = _pattern(rf"({_LIMIT})\s*({_COMPARISON})")
_AFTER = _pattern(rf"({_COMPARISON})\s*({_LIMIT})")
_OPEN, _CLOSE, _HALF = _pattern(r"\["), _pattern(r"\]"), _pattern(rf"/\s*{_TWO}")
_FREE, _COLON, _NEXT = _pattern(rf"(?i:free)(?!{_LETTER})"), _pattern(":"), _pattern(r"(\S*)")
_FIRST_WORDS = re.compile(r"(?i)[mslubgiep]")


def read(source: Source) -> Problem:
    return _Parser(plain(re.sub(COMMENTS, b"", source.text).decode())).parse()


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._at = 0
        self._draft = Draft()
        self._binaries: list[str] = []
        self._laid_out = re.search(r"(?mi)^end\b", text) is not None

    def parse(self) -> Problem:
        if (sense := self._take(_SECTION)) is None or sense.lastgroup != "sense":
            raise self._error("expected Minimize or Maximize", at=0)
        self._draft.maximize = sense["sense"].lower().startswith("max")
        self._objective()
        readers: dict[str | None, Callable[[], None]] = {
            "rows": self._row,
            "bounds": self._bound,
            "binary": lambda: self._binaries.append(self._variable()),
            "general": self._integer,
        }
        while (section := self._take(_SECTION)) and section.lastgroup != "end":
            if section.lastgroup == "sense":
                raise self._error("there must be only one objective", section.start())
            self._take(_COLON)
            while not self._at_section():
                if section.lastgroup == "other":
                    cause = f"the section {section['other']} is not taken, only plain constraints"
                    raise self._error(cause, section.start())
                readers[section.lastgroup]()
        if section is None:
            raise self._error("the file must close with 'End'")
        return self._finish()

    def _finish(self) -> Problem:
        for name in self._binaries:
            self._draft.variables[name].make_binary()
        with blaming_first_mention(self._text):
            return Problem._of_draft(self._draft)

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._text, self._at):
            self._at = found.end()
        return found

    def _word(self, at: int) -> re.Match[str]:
        found = _NEXT.match(self._text, at)
        assert found is not None
        return found

    def _error(self, cause: str, at: int | None = None) -> BadLine:
        place = self._word(self._at if at is None else at).start(1)
        return BadLine(self._text.count("\n", 0, min(place, len(self._text) - 1)) + 1, cause)

    def _unexpected(self, wanted: str) -> BadLine:
        word = self._word(self._at)[1]
        if word.startswith(";"):
            return self._error("a semicolon has no meaning here")
        if word.startswith("/*"):
            return self._error("a comment starts with a backslash")
        if word.startswith("->"):
            return self._error("indicator constraints are not taken, only plain ones")
        return self._error(
            f"expected {wanted} before {word[:40]!r}" if word else f"expected {wanted}"
        )

    def _at_section(self, at: int | None = None) -> bool:
        """Whether a section or the text's end is next. A variable may be named like a section."""
        word = self._word(self._at if at is None else at)
        section = _SECTION.match(self._text, word.start(1))
        if section is None:
            return not word[1]
        if self._text[section.end() : section.end() + 1] == "[" and section.lastgroup != "sense":
            return False
        flush_left = self._text[word.start(1) - 1] == "\n"
        if _COLON.match(self._text, section.end()):
            return section.lastgroup == "sense" and flush_left and word[1][0].isupper()
        return section[0] not in self._draft.variables or (
            flush_left and section.lastgroup == "end"
        )

    def _objective(self) -> None:
        self._take(_COLON)
        self._take(_LABEL)

        def add(name: str, value: float) -> None:
            self._draft.variables[name].linear += value

        self._draft.offset = self._sum(add, self._products)
        if not self._at_section():
            raise self._unexpected("+ or -")

    def _sum(self, add: Callable[[str, float], None], bracket: Callable[[float], None]) -> float:
        """Reads terms for as long as they come. Returns the constant."""
        constant, first = 0.0, True
        while (term := _TERM.match(self._text, self._at)) and (term[1] or first):
            signs, number, name = term.groups()
            if self._text.startswith(">", term.end()) and signs and not number and not name:
                break
            first, self._at = False, term.end()
            value = -1.0 if signs and signs.count("-") % 2 else 1.0
            if number and math.isinf(value := value * float(number)):
                raise self._error(f"{number[:40]} overflows float64", term.start(2))
            if name and _FIRST_WORDS.match(name) and self._ends_sum(term):
                name, self._at = None, term.start(3)
            if name:
                add(name, value)
            elif self._take(_OPEN):
                bracket(value)
            elif number:
                constant += value
            elif signs:
                raise self._error("a sign has no term after it", term.start())
        return constant

    def _ends_sum(self, term: re.Match[str]) -> bool:
        """Whether the name of this term is really the next section."""
        if not self._at_section(term.start(3)):
            return False
        # After a sign, a number or a label on the same line, it is a variable.
        start = term.start(3)
        before = self._text[self._text.rfind("\n", 0, start) + 1 : start].rstrip()
        return not (self._laid_out and before and (term[1] or term[2] or before.endswith(":")))

    def _products(self, factor: float, row: int = OBJECTIVE) -> None:
        """Only the objective's are halved."""
        factor /= 2 if row == OBJECTIVE else 1

        def add(name: str, value: float) -> None:
            if (second := self._take(_FACTOR)) is None:
                raise self._unexpected("* or ^2")
            self._draft.add_pair(name, second[1] or name, factor * value, row)

        def nested(_: float) -> None:
            raise self._error("brackets must not be nested")

        if self._sum(add, nested):
            raise self._error("a constant must stand outside the brackets")
        if not self._take(_CLOSE):
            raise self._unexpected("+, - or ]")
        if row == OBJECTIVE and not self._take(_HALF):
            raise self._unexpected("/ 2 after the objective's brackets")

    def _row(self) -> None:
        draft = self._draft
        label = self._take(_LABEL)
        row = draft.add_row(label and label[1])
        before = self._take(_BEFORE)
        constant = self._sum(
            lambda name, value: draft.add_term(row, name, value),
            lambda factor: self._products(factor, row),
        )
        after = self._take(_AFTER)
        if not before and not after:
            raise self._unexpected("+, - or a comparison with a number")
        lower, upper = _limits(before, after)
        draft.lower[row] = -math.inf if lower is None else lower - constant
        draft.upper[row] = math.inf if upper is None else upper - constant

    def _bound(self) -> None:
        before = self._take(_BEFORE)
        variable = self._draft.variables[self._variable()]
        after = self._take(_AFTER)
        lower, upper = _limits(before, after)
        if not before and not after:
            if not self._take(_FREE):
                raise self._unexpected("a comparison with a number, or 'free',")
            lower, upper = -math.inf, math.inf
        variable.lower = variable.lower if lower is None else lower
        variable.upper = variable.upper if upper is None else upper

    def _integer(self) -> None:
        self._draft.variables[self._variable()].whole = True

    def _variable(self) -> str:
        if (word := self._take(_WORD)) is None:
            raise self._unexpected("a variable")
        self._draft.variables[word[1]]  # declares it
        return word[1]


def _limits(
    before: re.Match[str] | None, after: re.Match[str] | None
) -> tuple[float | None, float | None]:
    """From `limit <=` on the left and `<= limit` on the right, with any comparisons."""
    lower = upper = None
    sides = [(before[1], before[2], ">", "<")] if before else []
    sides += [(after[2], after[1], "<", ">")] if after else []
    for number, comparison, only_upper, only_lower in sides:
        limit = to_limit("".join(number.split()))
        lower = lower if only_upper in comparison else limit
        upper = upper if only_lower in comparison else limit
    return lower, upper
