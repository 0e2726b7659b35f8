"""A matrix as a spreadsheet saves it, perhaps with a title, and labels on its rows and columns."""

import re
import unicodedata
from collections.abc import Hashable, Iterator
from functools import partial

from quboswarm import _spreadsheet
from quboswarm._objects import _labels
from quboswarm._objects._labels import Labels
from quboswarm._problem import Problem
from quboswarm.formats import _cells
from quboswarm.formats._cells import Row, is_word
from quboswarm.formats._numpy import dense_rows
from quboswarm.formats._source import BadLine, Source
from quboswarm.formats._terms import Terms, Writer

_MOST_TITLE_ROWS = 100


def read(source: Source) -> Problem:
    rows, delimiter = _cells.split(source.text.decode())
    header, rows = _take_header(_without_margin(rows))
    left = None
    filled = [row for row in rows if any(row.cells)]
    if filled and _has_row_labels(header, filled):
        left = [row.cells[0] for row in filled]
        rows = [Row(row.line, row.cells[1:]) for row in filled]
    rows = _square(rows, keep_all=left is not None)
    if not rows:
        raise ValueError("it holds no matrix")
    matrix = _cells.numbers(rows, delimiter)

    top = None if header is None else _column_labels(header, len(rows))
    if header and top and left and top != left:
        spellings = {_loosely(name): name for name in left}
        if len(spellings) == len(left):
            top = [spellings.get(_loosely(name), name) for name in top]
        if set(top) == set(left):
            matrix = matrix[:, _labels.positions(left, top, "a row")]
        elif _counts(left):
            left = top
        else:
            odd = next(name for name in [*left, *top] if (name in left) != (name in top))
            raise BadLine(header.line, f"{odd!r} must label both a row and a column")
    names = left or top
    return Problem(matrix, labels=names and [_to_label(name) for name in names])


def _loosely(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drops empty columns on the left, unless the matrix needs them to be square."""
    filled = [row for row in rows if any(row.cells)]
    margin = min((next(k for k, c in enumerate(row.cells) if c) for row in filled), default=0)
    width = max((len(_trimmed(row.cells)) for row in filled), default=0)
    has_words = any(is_word(cell) for row in filled for cell in row.cells[margin : margin + 1])
    if margin == 0 or (len(rows) >= width and not has_words):
        return rows
    return [Row(row.line, row.cells[margin:]) for row in rows]


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _counts(cells: list[str], starts: tuple[int, ...] = (0, 1)) -> bool:
    return any(cells == list(map(str, range(s, s + len(cells)))) for s in starts)


def _take_header(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The row of column labels, if there is one, and the rows under it and any titles."""
    filled = [k for k, row in enumerate(rows) if any(row.cells)]
    firsts = [rows[k].cells[0] for k in filled]
    width = max((len(rows[k].cells) for k in filled[-1:]), default=0)
    header, start = None, 0
    for place, k in enumerate(filled[:_MOST_TITLE_ROWS]):
        cells = _trimmed(rows[k].cells)
        below = firsts[place + 1 :]
        if below and _repeats_first_column(rows[k], below, rows[k + 1 :]):
            return rows[k], rows[k + 1 :]
        if cells[1:] and all(map(is_word, cells[1:])) and (not cells[0] or is_word(cells[0])):
            header, start = rows[k], k + 1
        elif is_word(cells[0]) and (len(cells) == 1 or any(map(is_word, cells[1:]))):
            if header is not None and len(_trimmed(header.cells)) >= width - 1:
                break  # a labelled row
            header, start = None, k + 1
        else:
            # pandas numbers the columns of a frame that has no names.
            if header is None and len(cells) == len(below) > 1 and _counts(cells):
                header, start = rows[k], k + 1
            break
    if header is not None and len(_trimmed(header.cells)) not in range(width - 2, width + 2):
        header = None  # a title of several words
    return header, rows[start:]


def _repeats_first_column(row: Row, column: list[str], below: list[Row]) -> bool:
    """Whether a row is a corner cell and then the labels that start the rows below."""
    corner, *names = _trimmed(row.cells)
    if len(names) != len(column) or set(names) != set(column) or len(set(names)) < len(names):
        return False
    if corner or any(map(is_word, names)) or not all(names):
        return all(names) and (is_word(corner) or not corner)
    # Numbers beside an empty corner may also be a symmetric matrix with empty cells for zero.
    full = all(all(other.cells[: len(names) + 1]) for other in below if any(other.cells))
    if _counts(names, (0,)) or (full and _counts(names) and len(names) > 1):
        return True
    if full or _counts(names):
        raise BadLine(
            row.line,
            "it is ambiguous whether this row holds labels: if it does, write a word in its "
            "first cell, and otherwise write 0",
        )
    return False


def _has_row_labels(header: Row | None, rows: list[Row]) -> bool:
    firsts = [row.cells[0] for row in rows]
    if header is None:
        return all(map(is_word, firsts))
    names = _trimmed(header.cells)
    wider = any(len(_trimmed(row.cells)) > len(rows) for row in rows)
    return all(firsts) and (wider or all(map(is_word, firsts)) or set(names[1:]) == set(firsts))


def _square(rows: list[Row], keep_all: bool) -> list[Row]:
    """A row of empty cells is zeros if the matrix needs it, and otherwise only a gap."""
    filled = rows if keep_all else [row for row in rows if any(row.cells)]
    width = max((len(_trimmed(row.cells)) for row in filled), default=0)
    if width > len(filled) or all(len(row.cells) == len(rows) for row in rows):
        filled = rows
    n = len(filled)
    for row in filled:
        if len(row.cells) < n or any(row.cells[n:]):
            _cells.numbers([row], ";")  # a stray word is the likelier cause
            found = len(row.cells) if len(row.cells) < n else len(_trimmed(row.cells))
            cause = (
                f"the matrix must be square, but it has {n} rows and this one has {found} values"
            )
            raise BadLine(row.line, cause)
    return [Row(row.line, row.cells[:n]) for row in filled]


def _column_labels(header: Row, n: int) -> list[str]:
    names = _trimmed(header.cells)
    if len(names) not in (n, n + 1) or not all(names[-n:]):
        raise BadLine(header.line, f"this row must label {n} columns")
    return names[-n:]


def _to_label(cell: str) -> Hashable:
    whole = re.fullmatch(r"0|-?[1-9]\d{0,99}", cell, re.ASCII)
    return int(cell) if whole else _spreadsheet.unprotect(cell)


def _chunks(delimiter: str, terms: Terms) -> Iterator[str]:
    if terms.n == 0:
        raise ValueError("a table can't hold a problem with no variables")
    labels = None if terms.labels is None or _labels.is_numbering(terms.labels) else terms.labels
    if labels:
        yield _spreadsheet.line(["variable", *labels], delimiter)
    for i, row in enumerate(dense_rows(terms)):
        yield _spreadsheet.line([labels[i], *row.tolist()] if labels else row.tolist(), delimiter)


def _survive_cells(labels: Labels) -> bool:
    return all(
        isinstance(label, (str, int))
        and (text := str(label)) == " ".join(text.split())
        and text.isprintable()
        and _to_label(_spreadsheet.protect(text) if isinstance(label, str) else text) == label != ""
        for label in labels
    )


WRITERS = {
    suffix: Writer(partial(_chunks, delimiter), has_notes=False, holds_labels=_survive_cells)
    for suffix, delimiter in {".csv": ",", ".tsv": "\t", ".txt": " "}.items()
}
