"""Finds the square of numbers among a table's cells.

1. A line that starts with `#` is a comment, unless it is a labelled row of the square. A header is
   one too, unless it has a label such as `#1` or several labels with `#`.
2. A row above or below the numbers is a note if it starts with a word, and has another word or at
   most one number. A first row that holds only the size is dropped.
3. A row of words above the numbers labels the columns, and words on the left label the rows.
   Numbers are labels if the top row repeats the first column, or if they count from 0 or 1 and the
   rest is square.
4. An empty cell is zero. An empty row or column is zeros if the matrix needs it to be square, and
   otherwise a gap.
"""

import unicodedata
from typing import NamedTuple

from quboswarm.formats import _cells
from quboswarm.formats._cells import Row, is_word
from quboswarm.formats._source import BadLine

_MOST_TITLES = 100
_NO_MATRIX = (
    "it holds no matrix of numbers; if it is a list of edges, name its columns source, target and "
    "weight"
)


class Grid(NamedTuple):
    body: list[Row]
    header: Row | None
    left: list[str] | None
    """The labels of the rows."""


def find(rows: list[Row]) -> Grid:
    rows = _without_margin(rows)
    if labelled := _labelled_on_both_sides(rows):
        return labelled
    header, rows = _take_names(rows)
    if all(is_word(row.cells[0]) for row in _cells.filled(rows)):
        return _labelled_by_words(header, _cells.filled(rows))
    rows, nearest_notes = _without_notes(rows)
    try:
        return _of_numbers(header, rows)
    except BadLine:
        # A row with a stray word is the likelier cause.
        for note in nearest_notes:
            if len(note.trimmed) == len(_cells.filled(rows)[0].trimmed) > 1:
                _cells.numbers([note], ";")
        raise


def loosely(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def counts(cells: list[str], starts: tuple[int, ...] = (0, 1)) -> bool:
    return any(cells == list(map(str, range(s, s + len(cells)))) for s in starts)


def _width(rows: list[Row]) -> int:
    return max((len(row.trimmed) for row in rows), default=0)


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drops empty columns on the left, unless the matrix needs them to be square."""
    if any(row.cells[0] and not row.is_note for row in rows):
        return rows
    titles = [k for k, row in enumerate(rows) if len(row.trimmed) == 1]
    inside = [k for k, row in enumerate(rows) if len(row.trimmed) > 1]
    if not inside:
        return rows
    # An empty row under a title is a gap.
    start = inside[0] if titles and titles[0] < inside[0] else 0
    table = rows[start : next((k for k in titles if k > inside[-1]), None)]
    margin = min(next(k for k, cell in enumerate(rows[i].cells) if cell) for i in inside)
    has_words = any(is_word(rows[k].cells[margin]) for k in inside)
    if margin == 0 or (len(table) >= _width(table) and not has_words):
        return rows
    return [Row(row.line, row.cells[margin:] or [""]) for row in table if len(row.trimmed) != 1]


def _labelled_on_both_sides(rows: list[Row]) -> Grid | None:
    """A row that is a corner cell, and then the labels that start the rows below."""
    filled = _cells.filled(rows)
    for k, header in enumerate(filled[:_MOST_TITLES]):
        if _lacks_corner(header, filled[k + 1 :]):
            return _labelled(header, filled[k + 1 :])
        corner, *names = header.trimmed
        body, after = filled[k + 1 :][: len(names)], filled[k + 1 + len(names) :]
        if corner and not is_word(corner):
            return None
        left = [row.cells[0] for row in body]
        same = sorted(map(loosely, names)) == sorted(map(loosely, left))
        distinct = len(set(names) - {""}) == len(names) > 0
        if not same or not distinct or not all(row.is_note for row in after):
            continue
        if corner or any(map(is_word, names)) or _are_labels(header, body):
            return _labelled(header, body)
    return None


def _lacks_corner(header: Row, body: list[Row]) -> bool:
    """Between spaces, an empty corner leaves no cell."""
    n = len(body)
    return (
        len(set(header.cells)) == n
        and header.cells == [row.cells[0] for row in body]
        and all(len(row.cells) == n + 1 for row in body)
    )


def _are_labels(header: Row, body: list[Row]) -> bool:
    """Numbers beside an empty corner may also be a symmetric matrix with empty cells for zero."""
    names = header.trimmed[1:]
    n = len(names)
    cells = [(row.cells + [""] * (n + 1))[1 : n + 1] for row in body]
    if names == [row.cells[0] for row in body]:
        symmetric = cells == list(map(list, zip(*cells, strict=True)))
        writes_zeros = any(
            cell and not cell.strip("-0.,") for row in (names, *cells) for cell in row
        )
        full = all(map(all, cells))
        if not symmetric or writes_zeros or (full and counts(names) and n > 1):
            return True
        if not counts(names) and not any(cells[k][k] for k in range(n)):
            return False
    raise BadLine(
        header.line,
        "it is ambiguous whether this row holds labels or coefficients: for labels write a word "
        "in its first cell, and otherwise write 0",
    )


def _take_names(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The last row of words above the numbers, if it is about as wide as they are."""
    header, start = None, 0
    for k, row in enumerate(rows[:_MOST_TITLES]):
        first, *rest = row.trimmed or [""]
        if rest and all(map(is_word, rest)) and (not first or is_word(first)):
            header, start = row, k + 1
            continue
        has_numbers_only = rest and not any(map(is_word, rest))
        if any(row.cells) and (not row.is_note or (header and has_numbers_only)):
            break
    below = [row for row in _cells.filled(rows[start:]) if not row.is_note] or rows[start:]
    if header is None or not below:
        return None, rows
    fits = _width(below) - 1 <= len(header.trimmed) <= max(len(row.cells) for row in below)
    return header if fits else None, rows[start:]


def _labelled_by_words(header: Row | None, rows: list[Row]) -> Grid:
    """Every row starts with a word. The matrix is the run of them that is square."""
    is_text = [
        row.cells[0].endswith((":", "=")) or any(map(is_word, row.cells[1:])) for row in rows
    ]
    holding = [k for k, row in enumerate(rows) if len(row.trimmed) > 1 and not is_text[k]]
    if not holding:
        raise ValueError(_NO_MATRIX)
    core = rows[holding[0] : holding[-1] + 1]
    sizes = range(max(len(core), _width(core) - 1), min(len(row.cells) for row in core))
    runs = [
        rows[start : start + n]
        for n in sizes
        if header is None or len(header.trimmed) in (n, n + 1)
        for start in range(max(holding[-1] + 1 - n, 0), min(holding[0], len(rows) - n) + 1)
        if not any(is_text[start : holding[0]] + is_text[holding[-1] : start + n])
        and all(len(row.cells) > n for row in rows[start : start + n])
    ]
    if header is not None:
        runs = [run for run in runs if run[0] is rows[0]][-1:] or runs
    if len(runs) > 1:
        odd = next(row for row in rows if (row in runs[0]) != (row in runs[1]))
        cause = "it is ambiguous whether this is a title or a row of zeros; delete it, or write a 0"
        raise BadLine(odd.line, cause)
    return _labelled(header, runs[0] if runs else [row for row in rows if len(row.trimmed) > 1])


def _without_notes(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The rows between the notes above and those below, and the note at each edge."""
    data = [k for k, row in enumerate(rows) if any(row.cells) and not row.is_note]
    if not data:
        raise ValueError(_NO_MATRIX)
    above = [k for k in range(data[0]) if any(rows[k].cells)][-1:]
    below = [k for k in range(data[-1] + 1, len(rows)) if any(rows[k].cells)][:1]
    between = rows[above[0] + 1 if above else 0 : below[0] if below else None]
    return between, [rows[k] for k in above + below]


def _of_numbers(header: Row | None, rows: list[Row]) -> Grid:
    """Numbers that are no coefficients: a size line, or a first row or column that counts."""
    filled = _cells.filled(rows)
    n, top = len(filled) - 1, filled[0]
    below = rows[rows.index(top) + 1 :]
    is_square = all(len(row.cells) == len(rows) for row in rows) or _width(filled) == len(filled)
    if not is_square and n > 0:
        if top.trimmed in ([str(n)], [str(n)] * 2, [str(len(below))]):
            return Grid(_square(below, int(top.cells[0])), header, None)
        if header is None and len(top.trimmed) == n > 1 and counts(top.trimmed):
            return Grid(_square(below, n), top, None)
    left = [row.cells[0] for row in filled]
    is_index = counts(left) and len(left) > 1 and not is_square
    if header is None:
        has_labels = is_index and _width(filled) == len(filled) + 1
    else:
        has_labels = is_index or not header.cells[0] or set(left) == set(header.trimmed)
    if has_labels and all(left):
        return _labelled(header, filled)
    return Grid(_square(rows, header and len(header.trimmed)), header, None)


def _labelled(header: Row | None, rows: list[Row]) -> Grid:
    body = [Row(row.line, row.cells[1:]) for row in rows]
    return Grid(_cut_to_size(body), header, [row.cells[0] for row in rows])


def _square(rows: list[Row], size: int | None = None) -> list[Row]:
    """A row of empty cells is zeros if the matrix needs it, and otherwise only a gap."""
    filled = _cells.filled(rows)
    if size is None and all(len(row.cells) == len(rows) for row in rows):
        return _cut_to_size(rows)
    n = max(size or 0, _width(filled))
    if len(filled) >= n:
        return _cut_to_size(filled)
    first, last = rows.index(filled[0]), rows.index(filled[-1])
    starts = range(max(last + 1 - n, 0), min(first, len(rows) - n) + 1)
    if len(starts) > 1 and size is None:
        cause = (
            "it is ambiguous whether the empty row above is a gap or zeros; delete it, or write a 0"
        )
        raise BadLine(filled[0].line, cause)
    return _cut_to_size(rows[starts[0] :][:n] if starts else rows)


def _cut_to_size(rows: list[Row]) -> list[Row]:
    n = len(rows)
    for row in rows:
        if len(row.cells) < n or any(row.cells[n:]):
            _cells.numbers([row], ";")  # a stray word is the likelier cause
            found = len(row.cells) if len(row.cells) < n else len(row.trimmed)
            cause = (
                f"the matrix must be square, but it has {n} rows and this one has {found} values"
            )
            raise BadLine(row.line, cause)
    return [Row(row.line, row.cells[:n]) for row in rows]
