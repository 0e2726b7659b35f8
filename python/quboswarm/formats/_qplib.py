"""QPLIB files whose variables are whole."""

import re
from collections.abc import Callable

import numpy as np

from quboswarm._objects import _labels
from quboswarm._objects._coefficients import Entries, Floats
from quboswarm._objects._constraints import Extras, Rows
from quboswarm._objects._draft import Continuous
from quboswarm._objects._labels import Labels
from quboswarm._objects._parts import Parts
from quboswarm._objects._products import Products
from quboswarm._problem import Problem
from quboswarm.formats._lines import NUMBER, Lines, to_limit, to_number
from quboswarm.formats._source import Source

TYPE = re.compile(r"[LDCQ][CBMIG][NBLDCQ]", re.IGNORECASE)


def read(source: Source) -> Problem:
    # Whatever follows a line's values is a comment, with or without a mark.
    lines = Lines(source.lines, rb"(?m)^[ \t]*[#!%].*", rb"[ \t][#!%].*")
    lines.words("the name")
    kind = lines.words("the type")[0].upper()
    if not TYPE.fullmatch(kind) or kind[1] == "C":
        raise lines.error(f"the type must have whole variables, as QBL, not {kind[:40]!r}")
    has_rows = kind[2] not in "NB"
    sense = lines.words("the sense")[0].lower()
    if sense not in ("minimize", "maximize", "minimise", "maximise"):
        raise lines.error(f"the sense must be minimize or maximize, not {sense[:40]!r}")
    n = _count(lines, "the number of variables")
    m = _count(lines, "the number of constraints") if has_rows else 0
    lines.require_variables(n + m)
    count = 0 if kind[0] == "L" else _count(lines, "the number of quadratic terms")
    _, rows, columns, values = lines.entries(n, count, base=1, last=False)
    extras = Extras.of_bits(n)._replace(linear=_vector(lines, n, "linear coefficient"))
    offset = _value(lines, "the objective constant")
    if kind[2] in "DCQ":
        extras = extras._replace(products=_products_in_rows(lines, n, m))

    terms = (
        lines.table("i j value", _count(lines, "the number of terms in constraints"), last=False)
        if has_rows
        else np.zeros((0, 3))
    )
    (at_rows,), (places,) = lines.indices(terms[:, :1], 1, m), lines.indices(terms[:, 1:2], 1, n)
    # A file of bits alone may end here.
    ended = kind[1:] in ("BB", "BN") and lines.at_end()
    infinity = np.inf if ended else _value(lines, "the value for infinity", to_limit)
    if has_rows:
        order = np.argsort(at_rows, kind="stable")
        starts = np.searchsorted(at_rows[order], np.arange(m + 1))
        sides = [_vector(lines, m, f"{side}-hand side", infinity) for side in ("left", "right")]
        extras = extras._replace(rows=Rows.hard(starts, places[order], terms[order, 2], *sides))
    whole = np.ones(n, bool)
    if kind[1] != "B":
        lower, upper = (_vector(lines, n, f"{end} bound", infinity) for end in ("lower", "upper"))
        types = np.ones(n) if kind[1] == "I" else _vector(lines, n, "variable type")
        lower[types == 2], upper[types == 2] = (
            lower[types == 2].clip(0),
            upper[types == 2].clip(None, 1),
        )
        extras, whole = extras._replace(lower=lower, upper=upper), (types != 0) | (lower == upper)

    labels: Labels = range(1, n + 1)
    names: Labels = range(1, m + 1)
    if not lines.at_end():
        _vector(lines, n, "starting value")
        for size in [m, n] if has_rows else [n]:
            _vector(lines, size, "starting dual")
        labels = _names(lines, n)
        names = names if lines.at_end() else _names(lines, m)
    if not whole.all():
        raise Continuous(labels[int(whole.argmin())])
    parts = Parts(
        Entries(n, rows, columns, values / 2),
        labels,
        "binary",
        offset,
        extras._replace(names=names),
    )
    return Problem._of_parts(parts, sense.startswith("max"))


def _products_in_rows(lines: Lines, n: int, m: int) -> Products:
    count = _count(lines, "the number of quadratic terms in constraints")
    table = lines.table("row i j value", count, last=False)
    (rows,), columns = lines.indices(table[:, :1], 1, m), lines.indices(table[:, 1:3], 1, n)
    starts = 2 * np.arange(count + 1)
    return Products(rows, table[:, 3] / 2, starts, columns.T.ravel(), np.zeros(2 * count, bool))


def _vector(lines: Lines, size: int, what: str, infinity: float | None = None) -> Floats:
    """A default, and then the entries that differ from it. Only limits have an `infinity`."""
    number = to_number if infinity is None else to_limit
    values = np.full(size, _value(lines, f"the default {what}", number))
    for _ in range(_count(lines, f"the number of other values of the {what}")):
        words = lines.words(f"a {what}")
        place = _index(lines, words, size, "value")
        values[place] = _parsed(lines, what, words[1], number)
    if infinity is not None:
        values[abs(values) >= infinity] *= np.inf
    return values


def _names(lines: Lines, size: int) -> Labels:
    names = {}
    for _ in range(_count(lines, "the number of names")):
        words = lines.words("a name")
        place = _index(lines, words, size, "name")
        names[place] = words[1]
    if not names:
        return range(1, size + 1)
    return _labels.checked([names.get(k, k + 1) for k in range(size)], name="names")


def _index(lines: Lines, words: list[str], size: int, second: str) -> int:
    (index,) = lines.counts(f"'i {second}'", 1, words[:1])
    if not 1 <= index <= size or len(words) < 2:
        raise lines.error(f"expected 'i {second}' with i from 1 to {size}")
    return index - 1


def _first_word(lines: Lines, what: str) -> list[str]:
    """A second number means that a count before this line was too small."""
    words = lines.words(what)
    return words if len(words) > 1 and NUMBER.fullmatch(words[1]) else words[:1]


def _count(lines: Lines, what: str) -> int:
    return lines.counts(what, 1, _first_word(lines, what))[0]


def _value(lines: Lines, what: str, number: Callable[[str], float] = to_number) -> float:
    return _parsed(lines, what, " ".join(_first_word(lines, what)), number)


def _parsed(lines: Lines, what: str, word: str, number: Callable[[str], float]) -> float:
    try:
        return number(word)
    except ValueError as error:
        raise lines.error(f"expected {what}, but {error}") from None
