"""CPLEX LP files without constraints. dimod reads them."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from quboswarm._extras import needs_extra
from quboswarm._objects._labels import Labels
from quboswarm._problem import Problem
from quboswarm._result import format_number
from quboswarm.formats._lines import NUMBER, plain
from quboswarm.formats._source import BadLine, Source
from quboswarm.formats._terms import Terms, Writer, formatted

COMMENTS = rb"\\.*"
SENSE = r"(?:min|max)(?:imi[sz]e|imum)?"

_SECTION = (
    r"subject\s+to|such\s+that|s\.t\.|st|bounds?|bin|binary|binaries|gen|generals?|integers?"
    r"|semis?|sos|end"
)
_APART = r"(?<![^\s:+\-*^\[\]/])(?:{})(?![^\s+\-\[])"
_HINT = "turn constraints into penalties with dimod.cqm_to_bqm"
# What dimod's parser would pass over, or take for something else, without a word.
_TRAPS = {
    _APART.format("sos"): f"special ordered sets are constraints; {_HINT}",
    r";": "a semicolon has no meaning here",
    r"/\*": "a comment starts with a backslash",
    rf"[+-]\s*(?:\]|{_APART.format(_SECTION)})": "a sign has no term after it",
}
_TOKEN = re.compile(
    rf"(?P<number>(?![+-]){NUMBER.pattern})|(?P<sign>[-+*^/:\[\]])|[^-+*^/:\[\]\s]+"
)
# The parser would read the start of these names as a number.
_NAME = re.compile(
    rf"(?!inf|nan|e[\d+-]|({SENSE}|{_SECTION}|free|subject|such)$)[a-z_][\w#.(),]*", re.I | re.A
)


def read(source: Source) -> Problem:
    with needs_extra("dimod", "reading an LP file"):
        import dimod
    text = plain(re.sub(COMMENTS, b"", source.text).decode())
    sense = re.match(rf"\s*({SENSE})(?![^\s:+\-\[])", text, re.IGNORECASE)
    if sense is None:
        raise _error(text, len(text) - len(text.lstrip()), "expected Minimize or Maximize")
    maximize = sense[1].lower().startswith("max")
    # dimod would negate a maximised objective, and knows only some of the spellings.
    text = "\n" * sense[0].count("\n") + "min " + text[sense.end() :].removeprefix(":") + "\n"
    _check(text)
    try:
        model = dimod.lp.loads(text)
    except (ValueError, RuntimeError, IndexError) as error:
        raise ValueError(
            f"dimod can't read it as an LP file ({error}); quadratic terms must stand in "
            "'+ [ ... ]/2', and the file must close with 'End'"
        ) from None
    if model.constraints:
        raise ValueError(f"it has constraints, and a QUBO has none; {_HINT}")

    labels = tuple(model.variables)
    for label in labels:
        _check_binary(model, label, text)
    terms = dict(model.objective.quadratic)
    for label, bias in model.objective.linear.items():
        terms[label, label] = terms.get((label, label), 0) + bias
    return Problem(terms, offset=model.objective.offset, maximize=maximize, labels=labels)


def _error(text: str, position: int, cause: str) -> BadLine:
    return BadLine(text.count("\n", 0, position) + 1, cause)


def _check(text: str) -> None:
    for pattern, cause in _TRAPS.items():
        if found := re.search(pattern, text, re.IGNORECASE):
            raise _error(text, found.start(), cause)
    _, *others = re.finditer(_APART.format(SENSE), text, re.IGNORECASE)
    if others:
        raise _error(text, others[0].start(), "there must be only one objective")
    section = re.search(_APART.format(_SECTION), text, re.IGNORECASE)
    start, end = text.index("min ") + 4, section.start() if section else len(text)
    previous = "sign"
    for token in _TOKEN.finditer(text, max(start, text.find(":", start, end) + 1), end):
        kind = "number" if token["number"] else "sign" if token["sign"] else "name"
        if kind != "sign" and previous in ("name", kind):
            raise _error(text, token.start(), f"expected + or - before {token[0][:40]!r}")
        previous = kind


def _check_binary(model: Any, label: str, text: str) -> None:
    kind = model.vartype(label).name
    low, high = model.lower_bound(label), model.upper_bound(label)
    if kind == "REAL" or (low, high) != (0, 1):
        found = "continuous" if kind == "REAL" else f"an integer from {low:g} to {high:g}"
        named = re.search(rf"(?<![\w#.]){re.escape(label)}(?![\w#.])", text)
        cause = f"variable {label!r:.40} is {found}; each must be binary, and free to be 0 or 1"
        raise _error(text, named.start() if named else text.find(label), cause)


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {format_number(abs(value))}"


def _chunks(terms: Terms) -> Iterator[str]:
    names = np.array(terms.labels or [f"x{i}" for i in range(terms.n)], dtype=object)
    yield f"{'Maximize' if terms.maximize else 'Minimize'}\n obj:\n"
    # Zero terms too: the order of first appearance is the order of the variables.
    yield from formatted(" {2} {0}\n", names, names, terms.linear, _signed)
    if len(terms.values):
        yield " + [\n"
        pairs = (names[terms.rows], names[terms.columns], 2 * terms.values)
        yield from formatted(" {2} {0} * {1}\n", *pairs, _signed)
        yield " ]/2\n"
    if terms.offset:
        yield f" {_signed(terms.offset)}\n"
    yield "Subject To\nBinary\n" + "".join(f" {name}\n" for name in names) + "End\n"


def _are_names(labels: Labels) -> bool:
    return all(
        isinstance(name, str) and len(name) < 256 and _NAME.fullmatch(name) for name in labels
    )


WRITER = Writer(_chunks, holds_sense=True, holds_offset=True, holds_labels=_are_names)
