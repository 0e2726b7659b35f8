"""Reads MPS files, free or in fixed columns, with quadratic terms too."""

import math
import re
from collections.abc import Callable

from quboswarm._objects._draft import Draft, Variable
from quboswarm._objects._products import OBJECTIVE
from quboswarm._problem import Problem
from quboswarm.formats._lines import blaming_first_mention, plain, to_limit, to_number
from quboswarm.formats._source import BadLine, Source

# Free MPS need not indent its data.
_HEADER = re.compile(r"(?i)(NAME|OBJ(SENSE|NAME)|QSECTION|QCMATRIX)\b|(?!M(AX|IN))\S+\s*$")
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_BOUNDS_WITH_VALUE = ("UP", "LO", "FX", "UI", "LI")
_BOUNDS_WITHOUT = ("BV", "FR", "MI", "PL")


def read(source: Source) -> Problem:
    return _Parser(plain(source.text.decode())).parse()


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._draft = Draft()
        self._objective: str | None = None
        self._rows: dict[str, int | None] = {}
        """None for a free row."""
        self._kinds: list[str] = []
        self._sides: dict[int, float] = {}
        self._ranges: dict[int, float] = {}
        self._in_integers = False
        self._bounded: set[str] = set()
        self._lowered: set[str] = set()
        self._sections: dict[str, Callable[[list[str]], None]] = {
            "NAME": lambda _: None,
            "OBJSENSE": self._sense,
            "OBJNAME": self._name_objective,
            "ROWS": self._row,
            "LAZYCONS": self._row,
            "USERCUTS": self._row,
            "COLUMNS": self._column,
            "RHS": lambda words: self._note(words, self._sides),
            "RANGES": lambda words: self._note(words, self._ranges),
            "BOUNDS": self._bound,
            # The objective has half of x'Qx. QUADOBJ lists only a triangle of Q.
            "QUADOBJ": lambda words: self._pair(words, 0.5, 1),
            "QMATRIX": lambda words: self._pair(words, 0.5, 0.5),
        }

    def parse(self) -> Problem:
        # PuLP notes the sense in a comment.
        self._draft.maximize = re.match(r"\s*\*SENSE:Max", self._text) is not None
        # Only in fixed columns may a name hold a space.
        fixed = re.search(r"(?m)^ [NLGE]  \S+ +[^\s$]", self._text.partition("\nCOLUMNS")[0])
        reader = None
        for number, line in enumerate(self._text.split("\n"), 1):
            words = line.split()
            if not words or line[0] == "*":
                continue
            try:
                if words[0].upper() == "ENDATA":
                    break
                if not line[0].isspace() and _HEADER.match(line):
                    reader = self._section(words)
                    continue
                if reader is None:
                    raise ValueError("expected NAME or ROWS")
                if fixed:
                    words = [field for a, b in _FIXED_FIELDS if (field := line[a:b].strip())]
                reader(words)
            except ValueError as error:
                raise BadLine(number, str(error)) from None
        else:
            raise BadLine(self._text.rstrip().count("\n") + 1, "the file must close with ENDATA")
        return self._finish()

    def _section(self, words: list[str]) -> Callable[[list[str]], None]:
        name = words[0].upper()
        owner = " ".join(words[1:])
        if name == "QCMATRIX" or (name == "QSECTION" and owner not in ("", self._objective)):
            if (row := self._rows.get(owner)) is None:
                raise ValueError(f"{owner[:40]!r} is not a constraint")
            # QCMATRIX lists all of Q, for x'Qx. QSECTION is as QUADOBJ.
            return lambda entry: self._pair(entry, 1 if name == "QCMATRIX" else 0.5, 1, row)
        name = "QUADOBJ" if name == "QSECTION" else name
        if name not in self._sections:
            raise ValueError(f"the section {words[0][:40]} is not taken, only plain constraints")
        if name.startswith("OBJ") and words[1:]:
            self._sections[name](words[1:])
        return self._sections[name]

    def _sense(self, words: list[str]) -> None:
        if len(words) != 1 or words[0].upper()[:3] not in ("MIN", "MAX"):
            raise ValueError(f"the sense must be MIN or MAX, not {' '.join(words)[:40]!r}")
        self._draft.maximize = words[0].upper().startswith("MAX")

    def _name_objective(self, words: list[str]) -> None:
        self._objective = " ".join(words)

    def _row(self, words: list[str]) -> None:
        if len(words) != 2 or words[0].upper() not in ("N", "L", "G", "E"):
            raise ValueError("expected N, L, G or E, and a row's name")
        kind, name = words[0].upper(), words[1]
        if name in self._rows:
            raise ValueError(f"the row {name[:40]!r} is declared twice")
        if kind == "N":
            self._objective = self._objective or name
            self._rows[name] = None
        else:
            self._rows[name] = self._draft.add_row(name)
            self._kinds.append(kind)

    def _pairs(self, words: list[str]) -> list[tuple[str, str]]:
        if len(words) not in (2, 4):
            raise ValueError("expected one or two pairs of a row and a value")
        for name in words[::2]:
            if name not in self._rows:
                raise ValueError(f"{name[:40]!r} is not a row")
        return list(zip(words[::2], words[1::2], strict=True))

    def _column(self, words: list[str]) -> None:
        if (
            len(words) == 3
            and words[1].strip("'\"").upper() == "MARKER"
            and words[1] not in self._rows
        ):
            self._in_integers = "INTORG" in words[2].upper()
            return
        for name, value in self._pairs(words[1:]):
            variable = self._draft.variables[words[0]]
            variable.whole = self._in_integers
            if (row := self._rows[name]) is not None:
                self._draft.add_term(row, words[0], to_number(value))
            elif name == self._objective:
                variable.linear += to_number(value)

    def _note(self, words: list[str], values: dict[int, float]) -> None:
        """The name of the set may be left out."""
        for name, value in self._pairs(words[len(words) % 2 :]):
            if (row := self._rows[name]) is not None:
                values[row] = to_limit(value)
            elif name == self._objective and values is self._sides:
                self._draft.offset = -to_number(value)

    def _bound(self, words: list[str]) -> None:
        kind = words[0].upper() if words else ""
        if kind not in (*_BOUNDS_WITH_VALUE, *_BOUNDS_WITHOUT) or not 2 <= len(words) <= 4:
            raise ValueError(
                f"expected one of {', '.join(_BOUNDS_WITH_VALUE + _BOUNDS_WITHOUT)} and a variable"
            )
        valued = (
            kind in _BOUNDS_WITH_VALUE or len(words) == 4 or words[-1] not in self._draft.variables
        )
        name = words[-2 if valued else -1]
        variable = self._known(name)
        value = to_limit(words[-1]) if valued else 0.0
        self._bounded.add(name)
        variable.whole |= kind in ("BV", "UI", "LI")
        lower = {"LO": value, "LI": value, "FX": value, "BV": 0, "FR": -math.inf, "MI": -math.inf}
        upper = {"UP": value, "UI": value, "FX": value, "BV": 1, "FR": math.inf, "PL": math.inf}
        if kind in lower:
            variable.lower = lower[kind]
            self._lowered.add(name)
        variable.upper = upper.get(kind, variable.upper)
        if variable.upper < 0 and name not in self._lowered:
            variable.lower = -math.inf

    def _pair(
        self, words: list[str], of_square: float, of_pair: float, row: int = OBJECTIVE
    ) -> None:
        if len(words) != 3:
            raise ValueError("expected two variables and a value")
        share = of_square if self._known(words[0]) is self._known(words[1]) else of_pair
        self._draft.add_pair(words[0], words[1], share * to_number(words[2]), row)

    def _known(self, name: str) -> Variable:
        if name not in self._draft.variables:
            raise ValueError(f"{name[:40]!r} is not a variable")
        return self._draft.variables[name]

    def _finish(self) -> Problem:
        draft = self._draft
        for row, kind in enumerate(self._kinds):
            side = self._sides.get(row, 0.0)
            width = self._ranges.get(row, 0.0 if kind == "E" else math.inf)
            downward = kind == "L" or (kind == "E" and width < 0)
            other = (-1 if downward else 1) * abs(width)
            other += side if math.isfinite(other) else 0
            draft.lower[row], draft.upper[row] = (other, side) if downward else (side, other)
        # An integer that no line bounds is binary, as CPLEX, Gurobi and HiGHS read it.
        for name, variable in draft.variables.items():
            if variable.whole and name not in self._bounded:
                variable.make_binary()
        with blaming_first_mention(self._text):
            return Problem._of_draft(draft)
