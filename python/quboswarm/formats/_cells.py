"""Splits a spreadsheet's text into cells, and reads its numbers in whichever way they are spelt."""

import csv
import io
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from quboswarm._objects._coefficients import Floats
from quboswarm.formats._lines import NUMBER, plain, to_number
from quboswarm.formats._source import BadLine

_NUMERIC = re.compile(r"[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)?", re.ASCII)
_GROUPED = r"[+-]?[1-9]\d{{0,2}}(\{0}\d{{3}})+(\{1}\d*)?"
_GROUPED_BY = {
    ",": re.compile(_GROUPED.format(",", ".")),
    ".": re.compile(_GROUPED.format(".", ",")),
}


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_word(cell: str) -> bool:
    """Neither empty nor a number."""
    return bool(cell) and not _NUMERIC.fullmatch(plain(cell))


def split(text: str) -> tuple[list[Row], str]:
    """The rows that are more than space or a comment, and their delimiter."""
    # Only a mark that stands alone starts a comment: "#N/A" is a cell, and must be refused.
    text = re.sub(r"(?m)^ *#+([ \t].*)?$", "", text)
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
    if delimiter != " " and re.search(r"\d[^\S\n\t]\d{3}", text):
        rows = [Row(row.line, list(map(_without_spaces, row.cells))) for row in rows]
    return [row for row in rows if len(row.cells) > 1 or any(row.cells)], delimiter


def _without_spaces(cell: str) -> str:
    grouped = re.fullmatch(r"[+−-]?[1-9]\d{0,2}(\s\d{3})+([.,]\d*)?", cell)
    return "".join(cell.split()) if grouped else cell


def _delimiter(text: str) -> str:
    """Judged by the last row with a digit and a delimiter, because a title may hold any of them."""
    with_digits = (line for line in reversed(text.split("\n")) if re.search(r"\d", line))
    lines = (line for line in with_digits if re.search(r"[;|\t ,]", line.strip(" ")))
    last = re.sub(r'"[^"]*"', "0", plain(next(lines, text)))
    present = [delimiter for delimiter in ";|\t ," if delimiter in last.strip(" ")]

    def misfits(delimiter: str) -> tuple[int, bool]:
        cells = [cell.strip() for cell in last.split(delimiter.strip(" ") or None)]
        # In "1, 2" the comma is a delimiter, and in "1,5 2,5" it is a decimal mark.
        bad = [
            bool(cell) and (cell[-1] == "," or not (_respelt(cell, ".") or _respelt(cell, ",")))
            for cell in cells
        ]
        # The first cell may be a label.
        return sum(bad[1:]), bad[0]

    return ";" if ";" in present else min(present, key=misfits, default=" ")


def numbers(rows: list[Row], delimiter: str) -> Floats:
    """Rows of one length, in which an empty cell is zero."""
    with suppress(ValueError):
        values = np.array([[float(cell or 0) for cell in row.cells] for row in rows])
        if np.isfinite(values).all():
            return values
    rows = [Row(row.line, [plain(cell) or "0" for cell in row.cells]) for row in rows]
    parse = _parser(rows, delimiter)
    values = np.empty((len(rows), len(rows[0].cells)))
    for i, row in enumerate(rows):
        try:
            values[i] = [parse(cell) for cell in row.cells]
        except ValueError as error:
            raise BadLine(row.line, str(error)) from None
    return values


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
