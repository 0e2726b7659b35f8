"""Splits a spreadsheet's text into cells, and reads its numbers in whichever way they are spelt.

The decimal mark is a point or a comma, as any cell shows; the other, or a space, may group digits.
If no cell shows it, `1,234` is refused except between semicolons. `1.234` is refused between
semicolons, and `1.230` beside integers, except between commas.
"""

import csv
import io
import re
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from quboswarm import _spreadsheet
from quboswarm._model._numbers import Floats
from quboswarm._sources import _columns
from quboswarm.formats._lines import NUMBER, check_integers, plain, to_number
from quboswarm.formats._source import BadLine

_NUMERIC = re.compile(r"[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)?", re.ASCII)
_INDEX = re.compile(r"\+?\d{1,15}([.,]0*)?|\d([.,]\d*)?[eE]\+?0?\d")
# A spreadsheet's errors, such as "#N/A", are cells, and must be refused.
_COMMENT = re.compile(
    r"(?m)^(?: *|[ \t]*(?=# ))(?P<label>#(?![A-Z/0]+[!?]|N/A|[#]{2,}[,;\t]\S|[,;]\S)[^\s,;|]*).*$"
)
_BARE_COMMENT = re.compile(r"(?m)^ *#+([ \t].*)?$")
_MOST_NOTES = 12
_GROUPED = r"[+-]?[1-9]\d{{0,2}}(\{0}\d{{3}})+(\{1}\d*)?"
_GROUPED_BY = {
    ",": re.compile(_GROUPED.format(",", ".")),
    ".": re.compile(_GROUPED.format(".", ",")),
}


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def trimmed(self) -> list[str]:
        """Without the empty cells at its end."""
        end = len(self.cells)
        while end and not self.cells[end - 1]:
            end -= 1
        return self.cells[:end]

    @property
    def is_note(self) -> bool:
        """It starts with a word, and goes on with other words or with one number at most."""
        first, *rest = [cell for cell in self.cells if cell] or [""]
        return is_word(first) and (len(rest) < 2 or any(map(is_word, rest)))


class Word(str):
    """A cell that is a word, even if it looks like a number."""


def is_word(cell: str) -> bool:
    """Neither empty nor a number."""
    is_number = _NUMERIC.fullmatch(_without_spaces(plain(cell))) and not isinstance(cell, Word)
    return bool(cell) and not is_number


def at_any_delimiter(cell: str) -> list[str]:
    """A row that has another delimiter than its table comes as one cell. These are its own."""
    return re.findall(r"[^\s,;|]+", cell)


def to_label(cell: str) -> Hashable:
    whole = re.fullmatch(r"0|-?[1-9]\d{0,99}", cell, re.ASCII)
    return int(cell) if whole else _spreadsheet.unprotect(str(cell))


def to_index(cell: str) -> int | None:
    """In any script's digits, or as a float: an array with fractional values saves them so."""
    if not _INDEX.fullmatch(cell):
        return None
    value = float(cell.replace(",", "."))
    return int(value) if value.is_integer() else None


def are_indices(cells: Iterable[str]) -> bool:
    return all(to_index(cell) is not None for cell in cells)


def is_plain_pair(words: list[str]) -> bool:
    """Two indices and perhaps a value, all spelt as programs spell numbers."""
    return len(words) in (2, 3) and all(map(NUMBER.fullmatch, words)) and are_indices(words[:2])


def filled(rows: list[Row]) -> list[Row]:
    return [row for row in rows if any(row.cells)]


def without_notes_below(rows: list[Row]) -> list[Row]:
    """For a list of pairs, in which a note is a row that fills a single cell."""
    end = len(rows)
    while end and sum(map(bool, rows[end - 1].cells)) == 1 and rows[end - 1].is_note:
        end -= 1
    return rows[:end]


def split(text: str, *, odd_labels: bool = False) -> tuple[list[Row], str]:
    """The rows that are more than space or a comment, and their delimiter.

    With `odd_labels`, only a # that stands alone starts a comment, so "#1" is a label. So is a
    quoted "1 000" between spaces.
    """
    text = _BARE_COMMENT.sub("", text) if odd_labels else _without_comments(text)
    if declared := re.match(r'\s*"?sep=(.)"?\n', text):
        delimiter, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    if delimiter == " ":
        text = re.sub(r"(?m)^ +|(?<! ) +$", "", plain(text).replace("\t", " "))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [Row(reader.line_num, list(map(str.strip, cells))) for cells in reader]
    except csv.Error as error:
        raise BadLine(reader.line_num, str(error)) from None
    if odd_labels and delimiter == " ":
        for row in rows:
            row.cells[:] = [Word(cell) if " " in cell else cell for cell in row.cells]
    return [row for row in rows if len(row.cells) > 1 or any(row.cells)], delimiter


def _first_lines(text: str) -> list[str]:
    return text.split("\n", _MOST_NOTES)[:_MOST_NOTES]


def _without_comments(text: str) -> str:
    """A row stays if its label, such as "#1", also stands over a column."""
    head = "\n".join(_first_lines(text)) if "#" in text else ""
    labels = set(at_any_delimiter(_COMMENT.sub("", head))) - {"#"}
    return _COMMENT.sub(lambda line: line[0] if line["label"] in labels else "", text)


def _without_spaces(cell: str) -> str:
    if " " not in cell:
        return cell
    grouped = re.fullmatch(r"[+−-]?[1-9]\d{0,2}(\s\d{3})+([.,]\d*)?", cell)
    return "".join(cell.split()) if grouped else cell


def _delimiter(text: str) -> str:
    """That of named columns, or else of the last row of numbers, as a note may hold any."""
    ends = text.rstrip().rsplit("\n", _MOST_NOTES)[-_MOST_NOTES:]
    lines = [plain(line) for line in reversed(ends) if re.search(r"[;|\t ,]", line.strip(" "))]
    numeric = r"[;|\t ,\"][-+]?[\d.]+(e[-+]?\d+)?[;|\t ,\"]*$"
    letters = [len(re.findall(r"[^\W\deE]{2,}", line)) for line in lines]
    ranks = [
        (not re.search(numeric, line, re.I), count)
        for line, count in zip(lines, letters, strict=True)
    ]
    last = re.sub(r'"[^"]*"', "0", lines[ranks.index(min(ranks))] if lines else "")
    present = [delimiter for delimiter in ";|\t ," if delimiter in last.strip(" ")]
    head = _first_lines(text)
    for delimiter in present:
        if delimiter != " " and any(_columns.ends_in(line.split(delimiter)) for line in head):
            return delimiter

    def misfits(delimiter: str) -> tuple[int, bool, bool, bool]:
        cells = [cell.strip() for cell in last.split(delimiter.strip(" ") or None)]
        # In "1, 2" the comma is a delimiter, and in "1,5 2,5" it is a decimal mark.
        bad = [
            bool(cell) and (cell[-1] == "," or not (_respelt(cell, ".") or _respelt(cell, ",")))
            for cell in cells
        ]
        # The first cell may be a label. Between names, a space is the least likely.
        second = any(bad[1:2]) and (delimiter == " " or len(cells) == 2)
        return sum(bad[2:]), second, bad[0], delimiter == " " and any(bad)

    if ";" in present and not any(_parts_labelled_rows(mark, last, lines) for mark in present[1:]):
        return ";"
    return min((mark for mark in present if mark != ";"), key=misfits, default=" ")


def _parts_labelled_rows(delimiter: str, row: str, lines: list[str]) -> bool:
    """Whether the semicolon in `row` is in its label, as a like row without one shows."""

    def width(line: str) -> int:
        label, *rest = re.sub(r'"[^"]*"', "0", line).split(delimiter.strip(" ") or None)
        is_row = label and all(NUMBER.fullmatch(cell.strip() or "0") for cell in rest)
        return len(rest) if is_row else 0

    is_labelled = is_word(row.split(";")[0].strip() or ";") and width(row) > 1
    return is_labelled and any(";" not in line and width(line) == width(row) for line in lines)


def numbers(rows: list[Row], delimiter: str) -> Floats:
    """Rows of one length, in which an empty cell is zero."""
    with suppress(ValueError):
        values = np.array([[float(cell or 0) for cell in row.cells] for row in rows])
        if np.isfinite(values).all():
            _refuse_thousands(rows, delimiter)
            check_integers(values, (cell for row in rows for cell in row.cells))
            return values
    rows = [
        Row(row.line, [_without_spaces(plain(cell)) or "0" for cell in row.cells]) for row in rows
    ]
    parse = _parser(rows, delimiter)
    values = np.empty((len(rows), len(rows[0].cells)))
    for i, row in enumerate(rows):
        try:
            values[i] = [parse(cell) for cell in row.cells]
        except ValueError as error:
            raise BadLine(row.line, str(error)) from None
    check_integers(values, (cell for row in rows for cell in row.cells))
    return values


def shows_decimal_point(cell: str) -> bool:
    """It has a point, which can't be one that groups thousands."""
    return "." in cell and not _GROUPED_BY["."].fullmatch(plain(cell))


def _refuse_thousands(rows: list[Row], delimiter: str) -> None:
    """Points may group digits, where the decimal mark is a comma that no cell shows."""
    if delimiter == ",":
        return
    pointed = []
    has_whole = False
    for row in rows:
        for cell in row.cells:
            if shows_decimal_point(cell):
                return
            if "." in cell:
                pointed.append((row.line, cell))
            else:
                has_whole |= bool(cell)
    for line, cell in pointed:
        # A program that pads with zeros does so in every cell.
        if delimiter == ";" or (has_whole and cell.endswith("0")):
            cause = (
                "its point may be a decimal point, or group thousands; write another digit or none"
            )
            raise BadLine(line, f"{cell!r} is ambiguous: {cause}")


def _parser(rows: list[Row], delimiter: str) -> Callable[[str], float]:
    """Finds the decimal mark from a cell that can be read in only one way."""
    marked = [
        (row.line, cell)
        for row in rows
        for cell in row.cells
        if ("," in cell or "." in cell) and not is_word(cell)
    ]
    proofs = (
        mark
        for _, cell in marked
        for mark, other in (".,", ",.")
        if _respelt(cell, mark) and not _respelt(cell, other)
    )
    mark = next(proofs, "," if delimiter == ";" and any("," in c for _, c in marked) else None)
    if mark is None:
        _refuse_thousands(rows, delimiter)
    for line, cell in marked:
        if mark is None and "," in cell and _respelt(cell, ","):
            cause = f"{cell!r} is ambiguous: write it with a decimal point, or without the comma"
            raise BadLine(line, cause)

    def parse(cell: str) -> float:
        spelt = _respelt(cell, mark or ".")
        if spelt is None and not is_word(cell):
            raise ValueError(f"{cell[:40]!r} is not a number with the decimal mark {mark or '.'!r}")
        return to_number(spelt or cell)

    return parse


def _respelt(cell: str, mark: str) -> str | None:
    """The cell as Python spells numbers, if it is one with this decimal mark."""
    other = "," if mark == "." else "."
    if other in cell and not _GROUPED_BY[other].fullmatch(cell):
        return None
    spelt = cell.replace(other, "").replace(mark, ".")
    return spelt if NUMBER.fullmatch(spelt) else None
