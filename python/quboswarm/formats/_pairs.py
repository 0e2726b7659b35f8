"""Lists of pairs, perhaps with values: the edges of a graph, or the entries of a matrix.

Columns named `source` and `target` or the like make a graph, and `row` and `col` a matrix. `i` and
`j`, or `u` and `v`, make a graph with a `weight` or no value, and else a matrix. With no header,
three numbers on each line are a matrix; names or bare pairs are a graph, unless they have values
and a loop. A square of numbers whose variables have such names is still a square if they label its
rows too, if there are more than eight, or if they are letters such as `i,j,k`.
"""

import re
import unicodedata
from collections.abc import Hashable, Iterable
from itertools import islice
from typing import NamedTuple

import numpy as np

from quboswarm import _core
from quboswarm._model import _labels
from quboswarm._model._arrays import Entries
from quboswarm._model._labels import Labels
from quboswarm._model._numbers import Floats, Indices
from quboswarm._sources import _columns
from quboswarm._sources._columns import Columns
from quboswarm._sources._graphs import Graph
from quboswarm.formats import _cells, _mirrors
from quboswarm.formats._cells import Row, is_word
from quboswarm.formats._lines import C_COMMENTS, HASH_COMMENTS, NUMBER, Lines, plain
from quboswarm.formats._source import BadLine, Source

# networkx writes an edge's attributes as a dict.
_ATTRIBUTES = re.compile(r"(?m)[ \t]\{.*\}[ \t]*$")
_WEIGHT = re.compile(r"""['"]weight['"]: *(?:np\.\w+\()?([^,})]*)""")
_COMMENTS = rb"(?m)^[ \t]*(%|p qubo ).*"
_NAMED_PAIR = rb"(?mi)^[ \t]*c\w+[ \t]+\w+[ \t]+[-+]?[\d.]+[ \t]*$"
_UNUSUAL_NAME = rf"\n(?:[^\S\n]|{NUMBER.pattern}\n)"
_MOST_TITLES = 20
_SAMPLE_BYTES = 1 << 11


class Pairs(NamedTuple):
    entries: Entries
    labels: Labels | None
    has_values: bool


class Layout(NamedTuple):
    columns: Columns
    rows: list[Row]
    delimiter: str
    header: list[str] | None


def read(source: Source) -> Pairs:
    if len(source.lines) > 4 * _SAMPLE_BYTES and (pairs := _read_regular(source.lines)):
        return pairs
    text = re.sub(_COMMENTS, b"", source.lines)
    # Where nodes have names, a line may start with a c.
    lines = Lines(text, HASH_COMMENTS, C_COMMENTS)
    if _cells.is_plain_pair(lines.peek()) or not Lines(text, HASH_COMMENTS).peek():
        try:
            pairs = _read_numbers(lines)
        except BadLine:
            if not re.search(rb"\d,\d", text):
                raise
        else:
            if lost := re.search(_NAMED_PAIR, text):
                source.warn(f"{lost[0].decode()!r:.40} starts with c, and is taken for a comment")
            return pairs
    layout = lay_out(text.decode())
    _refuse_pair_as_header(layout)
    return _read_cells(layout)


def read_graph(source: Source) -> Graph:
    entries, labels, weighted = read(source)
    return Graph(_mirrors.once(entries, source) if weighted else entries.distinct(), labels)


def _read_numbers(lines: Lines) -> Pairs:
    """In bulk, for lines of plain numbers."""
    width = len(lines.peek()) or 3
    table = lines.table("i j value" if width == 3 else "i j")
    return _numbered(lines.indices(table[:, :2], base=0), table[:, -1].copy(), width == 3)


def _numbered(ends: Indices, values: Floats, has_values: bool) -> Pairs:
    """The ends are labels, of which only those that appear are variables."""
    if (span := ends.max(initial=-1) + 1) <= 4 * ends.size:
        is_used = np.zeros(span, bool)
        is_used[ends] = True
        used, places = np.flatnonzero(is_used), (is_used.cumsum() - 1)[ends]
    else:
        used, places = np.unique(ends, return_inverse=True)
    labels = None if span == len(used) else tuple(used.tolist())
    rows, columns = places.reshape(2, -1)
    return Pairs(Entries(len(used), rows, columns, values), labels, has_values)


def _read_regular(text: bytes) -> Pairs | None:
    """For a long list whose rows are all like its first and last ones. None for any other."""
    text = _without_plain_attributes(text)
    head = text[: text.rfind(b"\n", 0, _SAMPLE_BYTES) + 1]
    sample = re.sub(_COMMENTS, b"", head + text[text.find(b"\n", -_SAMPLE_BYTES) + 1 :])
    try:
        layout = lay_out(sample.decode())
        _refuse_pair_as_header(layout)
        (first, second, value, _), rows, delimiter, _ = layout
        _read_cells(layout)
    except ValueError:
        return None
    lines = head.splitlines(keepends=True)
    if not rows or rows[0].line > len(lines) or not delimiter.isascii():
        return None
    is_plain = _cells.is_plain_pair(Lines(sample, HASH_COMMENTS, C_COMMENTS).peek())
    if is_plain and layout.header:
        return None
    named = not _cells.is_plain_pair([rows[0].cells[first], rows[0].cells[second]])
    start = sum(map(len, lines[: rows[0].line - 1]))
    columns = first, second, -1 if value is None else value
    split = _core.split_pairs(text, start, delimiter, len(rows[0].cells), columns, named)
    if split is None:
        return None
    ends, values, names = split
    # Only a cell that can be read in one way shows that a point does not group thousands.
    cells = [] if value is None else [row.cells[value] for row in rows]
    may_group = cells and delimiter != "," and not any(map(_cells.shows_decimal_point, cells))
    if may_group and re.compile(rb"\.\d{3}\b").search(text, start):
        return None
    if not named:
        pairs = _numbered(ends, values, value is not None)
        return (
            pairs
            if is_plain
            else pairs._replace(labels=tuple(pairs.labels or range(pairs.entries.n)))
        )
    if _cells.are_indices(names):
        return None
    # The general way sees to comments, and to names that are numbers, padded or typeset.
    joined = "\n".join(["", *names, ""])
    if any(mark in joined for mark in (*"#%{'\t", " \n")) or re.search(_UNUSUAL_NAME, joined):
        return None
    if not joined.isascii() and unicodedata.normalize("NFKC", plain(joined)) != joined:
        return None
    return Pairs(Entries(len(names), ends[0], ends[1], values), tuple(names), value is not None)


def _without_plain_attributes(text: bytes) -> bytes:
    """If every line ends with no attributes, or every line with a weight alone."""
    if b"{" not in text:
        return text
    count = text.count(b"\n")
    if text.count(b" {}\n") == count:
        return text.replace(b" {}\n", b"\n")
    if text.count(b" {'weight': ") == text.count(b"}\n") == count:
        return text.replace(b" {'weight':", b"").replace(b"}\n", b"\n")
    return text


def lay_out(text: str) -> Layout:
    """Finds the columns by the names in a header, and else takes the first two or three."""
    if "{" in text:
        weighted = _WEIGHT.search(text) is not None
        text = _ATTRIBUTES.sub(lambda found: f" {_weight_in(found[0])}" if weighted else "", text)
        if stray := _WEIGHT.search(text):
            line = text.count("\n", 0, stray.start()) + 1
            raise BadLine(line, "a dict of attributes must follow a space, and end its line")
    rows, delimiter = _cells.split(text)
    rows = _cells.filled(rows)
    names, below = take_named_header(rows)
    if columns := _columns.find(names):
        return Layout(columns, below, delimiter, names)
    # Among names, a last row of one word may be a pair that was cut short.
    if (kept := _cells.without_notes_below(rows)) and not is_word(kept[-1].cells[0]):
        rows = kept
    header = None
    if len(rows) > 1 and is_word(_look(rows[0].trimmed[-1])) and not is_word(rows[1].trimmed[-1]):
        header, rows = rows[0].cells, rows[1:]
    width = max((len(row.trimmed) for row in rows), default=3)
    for row in rows:
        if len(row.trimmed) not in (2, 3):
            raise BadLine(row.line, "expected two ends and perhaps a value")
    return Layout(Columns(0, 1, 2 if width == 3 else None, "either"), rows, delimiter, header)


def take_named_header(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """The row that names a pair's ends, if any does, and the rows of data below it."""
    for k, row in enumerate(islice(rows, _MOST_TITLES)):
        if _columns.ends_in(row.cells):
            return row.cells, _cells.without_notes_below(rows[k + 1 :])
    return [], []


def _refuse_pair_as_header(layout: Layout) -> None:
    if not layout.header or not layout.rows:
        return
    first, *rest = layout.header
    if not any(rest):
        cells = _cells.at_any_delimiter(first)
        if list(map(is_word, cells)) == list(map(is_word, layout.rows[0].trimmed)):
            raise ValueError(f"its first row, {first[:40]!r}, has another delimiter")
    elif _cells.to_index(first) is not None and not set(rest) & set(_columns.WEIGHTS):
        word = next(filter(is_word, rest))
        raise ValueError(f"its first row starts as a pair, but {word[:40]!r} is not a number")


def _weight_in(attributes: str) -> str:
    found = _WEIGHT.search(attributes)
    return found[1].strip() if found else "1"


def _read_cells(layout: Layout) -> Pairs:
    (first, second, value, _), rows, delimiter, _ = layout
    wanted = [first, second] if value is None else [first, second, value]
    for row in rows:
        if max(wanted) >= len(row.cells) or not all(row.cells[k] for k in wanted):
            raise BadLine(row.line, f"expected two ends{'' if value is None else ' and a value'}")
    values = np.ones(len(rows))
    if value is not None and rows:
        values = _cells.numbers([Row(row.line, [row.cells[value]]) for row in rows], delimiter)[
            :, 0
        ]
    ends = _ends(rows, (first, second), delimiter)
    labels = _labels.in_order(ends)
    if numbers := [label for label in labels if isinstance(label, int)]:
        labels = tuple(sorted(numbers)) if len(numbers) == len(labels) else labels
    return Pairs(Entries.between(ends, values, labels, "it"), labels, value is not None)


def _ends(rows: list[Row], columns: tuple[int, int], delimiter: str) -> list[Hashable]:
    """Among names, "1.0" and "01" are names too. Those that differ only in typesetting are one."""
    cells = [row.cells[k] for row in rows for k in columns]
    first_lines: dict[str, int] = {}
    for place, cell in enumerate(cells):
        first_lines.setdefault(cell, rows[place // 2].line)
    labels: Iterable[Hashable]
    if _cells.are_indices(first_lines):
        distinct = [Row(line, [cell]) for cell, line in first_lines.items()]
        labels = map(int, _cells.numbers(distinct, delimiter).flat)
    else:
        by_look: dict[str, Hashable] = {}
        labels = (by_look.setdefault(_look(cell), _cells.to_label(cell)) for cell in first_lines)
    by_cell = dict(zip(first_lines, labels, strict=True))
    return [by_cell[cell] for cell in cells]


def _look(name: str) -> str:
    """Not the compatibility form for words, in which x² is x2."""
    number = unicodedata.normalize("NFKC", plain(name))
    return number if NUMBER.fullmatch(number) else unicodedata.normalize("NFC", plain(name))
