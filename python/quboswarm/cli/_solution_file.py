"""What `--output` writes and `--initial` reads."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quboswarm import _atomic, _spreadsheet
from quboswarm._objects import _labels
from quboswarm._problem import Problem
from quboswarm._result import Result, format_number
from quboswarm.cli import _report
from quboswarm.cli._input import Input
from quboswarm.formats import _cells, _reading, _source
from quboswarm.formats._lines import to_number
from quboswarm.formats._source import BadLine, Source


def save(path: Path, given: Input, result: Result) -> None:
    text = _table(result) if path.suffix.lower() == ".csv" else _report.to_json(given, result)
    with _atomic.replacing(path) as stream:
        stream.write(text.encode(errors="backslashreplace"))


def load(path: Path, problem: Problem) -> NDArray[np.int64]:
    source = _source.load(path)
    with _reading.blaming(source):
        text = source.text.decode()
        if text.lstrip().startswith("{"):
            solutions = _from_record(source, problem)
        elif re.search(r'(?mi)^[ \t"]*variable\W+value', text):
            solutions = _from_table(text, problem)
        else:
            solutions = [to_number(word) for word in re.findall(r"[^\s,;\[\]]+", text)]
        return problem._solutions(solutions, "--initial")


def _table(result: Result) -> str:
    objective = format_number(result.objective) + ("" if result.feasible else " infeasible")
    head = f"# quboswarm solution version {_report.VERSION} objective {objective}\nvariable,value\n"
    texts = _report.label_texts(result.labels)
    names = (k if type(k) is int else text for k, text in zip(result.labels, texts, strict=True))
    return head + "".join(map(_spreadsheet.line, zip(names, result.x.tolist(), strict=True)))


def _check_version(version: Any) -> None:
    if version != _report.VERSION:
        raise ValueError(f"its version is {version!r:.20}; this quboswarm reads {_report.VERSION}")


def _from_record(source: Source, problem: Problem) -> Any:
    record = source.parse_json()
    if not {"version", "labels", "solutions"} <= record.keys():
        raise ValueError("it is not a result that --output or --json wrote")
    _check_version(record["version"])
    names = _report.label_texts([_labels.from_json(label) for label in record["labels"]])
    return _in_order(names, np.array(record["solutions"], ndmin=2), problem)


def _from_table(text: str, problem: Problem) -> Any:
    if version := re.search(r"quboswarm solution version (\d+)", text):
        _check_version(int(version[1]))
    rows, delimiter = _cells.split(text)
    rows = [row for row in rows if any(row.cells)]
    start = next((k for k, row in enumerate(rows) if row.cells[0].lower() == "variable"), -1) + 1
    for row in rows[start:]:
        if len(row.cells) < 2 or not row.cells[1] or any(row.cells[2:]):
            raise BadLine(row.line, "expected a variable and its value")
    names = [_spreadsheet.unprotect(row.cells[0]) for row in rows[start:]]
    values = _cells.numbers([row._replace(cells=row.cells[1:2]) for row in rows[start:]], delimiter)
    return _in_order(names, values.reshape(1, -1), problem)


def _in_order(names: list[str], rows: NDArray[Any], problem: Problem) -> NDArray[Any]:
    if not len(names) == rows.shape[1] == problem.n:
        raise ValueError(f"it has {rows.shape[1]} variables, and the problem has {problem.n}")
    # Formats count from 0 or from 1, and a solution should outlast a conversion.
    counted = names in ([str(k + start) for k in range(problem.n)] for start in (0, 1))
    if counted and _labels.is_numbering(problem.labels):
        return rows
    places = _labels.positions(_labels.checked(names), _report.label_texts(problem.labels), "it")
    return rows[:, np.argsort(places)]
