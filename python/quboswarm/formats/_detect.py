"""Tells a file's format: by a mark in its content, or else its extension, or else its shape."""

import re
from itertools import islice

from quboswarm.formats import _lp, _notes, _qplib, _shape
from quboswarm.formats._lines import C_COMMENTS, Lines
from quboswarm.formats._names import BY_EXTENSION
from quboswarm.formats._source import DIMOD_MAGIC, Source

_HEAD_BYTES = 1 << 20
# These are used for several formats.
_VAGUE = (".txt", ".qubo", ".csv", ".tsv", ".json")


def is_matrix_market(source: Source) -> bool:
    return re.match(rb"(?i)\s*%+MatrixMarket", source.text) is not None


def detect(source: Source, as_graph: bool) -> str:
    if DIMOD_MAGIC.match(source.data):
        return "dimod"
    if source.is_binary or is_matrix_market(source):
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
    if clauses := re.match(r"p (w?cnf) \d", start):
        return clauses[1]
    if _notes.find(head, "vartype"):
        return "coo"
    named = BY_EXTENSION.get(source.suffix)
    if named in ("maxcut", "edges"):
        return _shape.of_graph(source, named)
    if named and source.suffix not in _VAGUE:
        return named
    if source.suffix in (".csv", ".tsv"):
        return _shape.of_table(source, as_graph)
    if start.startswith("{") or source.suffix == ".json":
        return "bqpjson" if b'"variable_ids"' in source.text else "dimod"
    if re.search(rb"(?m)^ROWS[ \t]*$", head) and re.search(rb"(?m)^COLUMNS", source.text):
        return "mps"
    if re.match(
        rb"\s*\* *#variable=|(?:\*.*\n)*\s*(min|max): *[+-]? *\d+ +~?[a-zA-Z]\w*[^;:]*;", head
    ):
        return "opb"
    if re.match(rf"{_lp.SENSE}\b", start) and re.search(rb"(?mi)^[ \t]*end\b", source.text):
        return "lp"
    if re.search(rb"(?m)^h( +-?\d+)+ +0[ \t]*$", head) and all(row[-1] == "0" for row in rows):
        return "wcnf"
    if re.search(rb"(?m)^[ \t]*EDGE_WEIGHT_TYPE[ \t]*:", head):
        return "tsplib"
    if len(rows) > 2 and _qplib.TYPE.fullmatch(rows[1][0]) and re.match("(?i)m(in|ax)", rows[2][0]):
        return "qplib"
    noted_offset = _notes.find(head, "ObjectiveOffset") is not None
    return _shape.of_numbers(source, rows, noted_offset, as_graph) or _shape.of_table(
        source, as_graph
    )
