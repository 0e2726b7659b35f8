"""Comments that hold what a format has no place for, so that a round trip keeps it.

`ObjectiveOffset` is QOBLIB's, `vartype` is dimod's, and `scale` and `offset` are those of QUBOTools
and bqpjson. `ObjectiveSense` is our own.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from quboswarm import _core
from quboswarm._objects import _coefficients
from quboswarm._objects._coefficients import Matrix
from quboswarm._objects._labels import Labels
from quboswarm._problem import Problem
from quboswarm._result import format_number
from quboswarm.formats._lines import plain, to_number
from quboswarm.formats._source import BadLine

# A setting is a whole comment, but for an aside, so that prose is never taken for one.
_SETTING = rb"[#%%c]+[ \t]*%b[:= \t]+(\S+)(?:[ \t]+[#%%(].*)?[ \t]*$"
_QUBOTOOLS = rb"c[ \t]+%b[ \t]*[:=][ \t]*([-+]?[\d.]\S*)[ \t]*$"
_SETTINGS = {
    # dimod also finds `vartype=SPIN` after other words.
    "vartype": rb"(?:#.*?(?=vartype[:=])|[#c]+[ \t]*(?=\S+[:= \t]+\S+[ \t]*$))%b[:= \t]+([-\w.]+)",
    "scale": _QUBOTOOLS,
    "offset": _QUBOTOOLS,
}


class Note(NamedTuple):
    line: int
    value: str


def find(text: bytes, name: str) -> Note | None:
    """The first comment that gives `name` a value."""
    key = name.lower().encode()
    # A search that ignores case is slow, and most large files have no letters to search.
    if key[:1] not in text and key[:1].upper() not in text:
        return None
    found = re.search(rb"(?mi)^[ \t]*" + _SETTINGS.get(name, _SETTING) % key, text)
    if found is None:
        return None
    return Note(text.count(b"\n", 0, found.start()) + 1, plain(found[1].decode()))


def noted_form(text: bytes) -> _core.Form:
    note = find(text, "vartype")
    if note is None or note.value.upper() == "BINARY":
        return "binary"
    if note.value.upper() != "SPIN":
        raise BadLine(note.line, f"the vartype must be BINARY or SPIN, not {note.value!r}")
    return "spin"


def number(text: bytes, name: str, default: float = 0) -> float:
    note = find(text, name)
    if note is None:
        return default
    try:
        return to_number(note.value)
    except ValueError as error:
        raise BadLine(note.line, f"the {name.removeprefix('Objective').lower()} {error}") from None


def noted_problem(
    text: bytes,
    matrix: Matrix,
    form: _core.Form,
    labels: Labels | None,
    maximize: bool = False,
    offset: float = 0,
) -> Problem:
    """The problem, with any offset and sense that the comments of `text` give it."""
    offset += number(text, "ObjectiveOffset")
    if note := find(text, "ObjectiveSense"):
        if note.value.lower()[:3] not in ("min", "max"):
            raise BadLine(note.line, f"the sense must be minimize or maximize, not {note.value!r}")
        maximize = note.value.lower().startswith("max")
    return Problem._wrap(_coefficients.build(matrix, form, offset, maximize), labels)


def comments(mark: str, offset: float, maximize: bool) -> str:
    lines = [f"{mark} ObjectiveOffset {format_number(offset)}\n"] if offset else []
    return "".join([*lines, f"{mark} ObjectiveSense maximize\n"] if maximize else lines)
