"""Tells a file's format: by a mark in its content, or else its extension, or else its shape."""

import re
from itertools import islice

from quboswarm.formats import _lp, _notes, _numpy, _qplib
from quboswarm.formats._lines import C_COMMENTS, NUMBER, Lines
from quboswarm.formats._names import BY_EXTENSION
from quboswarm.formats._source import Source

TRIPLES = "triples"
"""One of biqmac, mqlib and maxcut, which look alike."""

_HEAD_BYTES = 1 << 20


def is_matrix_market(source: Source) -> bool:
    return re.match(rb"(?i)\s*%+MatrixMarket", source.text) is not None


def detect(source: Source) -> str:
    if source.data.startswith((_numpy.NPY_MAGIC, _numpy.ZIP_MAGIC)) or is_matrix_market(source):
        return "matrix"
    if not source.text or source.text.isspace():
        raise ValueError("it is empty")
    head = source.text[:_HEAD_BYTES].decode(errors="ignore").encode()
    comments = (rb"(?m)^[ \t]*[!%].*", rb"#.*", _lp.COMMENTS, C_COMMENTS)
    rows = list(islice(Lines(head, *comments), 4))
    start = " ".join(rows[0]).lower() if rows else ""
    if start.startswith("p qubo"):
        return "qbsolv"
    if re.match(r"p (edges?|col) \d", start):
        return "dimacs"
    if _notes.find(head, "vartype"):
        return "coo"
    # These two extensions are used for several formats.
    if source.suffix in BY_EXTENSION and source.suffix not in (".txt", ".qubo"):
        return BY_EXTENSION[source.suffix]
    if re.search(rb"(?m)^ROWS[ \t]*$", head) and re.search(rb"(?m)^COLUMNS", source.text):
        return "mps"
    if re.match(
        rb"\s*\* *#variable=|(?:\*.*\n)*\s*(min|max): *[+-]? *\d+ +~?[a-zA-Z]\w*[^;:]*;", head
    ):
        return "opb"
    if start.startswith("{"):
        return "dimod"
    if re.match(rf"{_lp.SENSE}\b", start) and re.search(rb"(?mi)^[ \t]*end\b", source.text):
        return "lp"
    if len(rows) > 2 and _qplib.TYPE.fullmatch(rows[1][0]) and rows[2][0].lower()[:1] == "m":
        return "qplib"
    return _by_shape(rows, noted_offset=_notes.find(head, "ObjectiveOffset") is not None)


def _by_shape(rows: list[list[str]], noted_offset: bool) -> str:
    widths = [len(row) for row in rows]
    if not rows or not all(NUMBER.fullmatch(word) for word in rows[0]):
        return "matrix"
    if widths[:2] == [1, 2]:
        return "orlib"
    if widths[0] == 2 and widths != [2, 2] and not any("," in word for row in rows for word in row):
        return "biqmac" if noted_offset else TRIPLES
    if set(widths) == {3} and all(word.isdigit() for row in rows for word in row[:2]):
        if len(rows) == 3:
            raise ValueError(
                "its format is ambiguous: it could be matrix (3 × 3) or coo (three entries); "
                "name one with --format, or format= in Python"
            )
        return "coo"
    return "coo" if widths == [3] * 4 and NUMBER.fullmatch(rows[1][0]) else "matrix"
