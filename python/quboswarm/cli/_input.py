"""Finds the problem that the command was given."""

import sys
import warnings
from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

from quboswarm import instances
from quboswarm._problem import Problem
from quboswarm.formats import _source


class Input(NamedTuple):
    problem: Problem
    name: str
    format: str | None
    """None for a built-in instance."""
    how: str

    def summary(self) -> dict[str, str]:
        return {"read": f"{self.name} {self.how}", "problem": self.problem._describe()}


def load(arguments: Namespace) -> Input:
    name = arguments.source
    if name in instances.names() and not Path(name).is_file():
        if (arguments.format, arguments.problem, arguments.kind) != (None, None, None):
            raise ValueError(
                f"--format, --problem and --kind are for files, and {name} is built in"
            )
        found = Input(instances.load(name), name, None, "as a built-in instance")
    else:
        from quboswarm.formats import _reading

        source = open_source(name)
        asked = arguments.format, arguments.problem, arguments.kind
        problem, format, count = _reading.read(source, *asked)
        how = f"as {format}"
        if count > 1:
            how += f", problem {arguments.problem or 1} of {count}"
            if arguments.problem is None and getattr(arguments, "json", False):
                note = f"{source.name} holds {count} problems; reading the first (see --problem)"
                warnings.warn(note, stacklevel=1)
        if arguments.kind:
            how += f", for its largest {arguments.kind.replace('-', ' ')}"
        elif arguments.format is None:
            how += _hint(problem, format, source.suffix)
        found = Input(problem, source.name, format, how)
    if arguments.maximize is None:
        return found
    return found._replace(problem=found.problem._with_sense(arguments.maximize))


def _hint(problem: Problem, format: str, suffix: str) -> str:
    """A matrix with no diagonal, or a list of triples with no loops, is most likely a graph."""
    model = problem._outline()
    if format in ("coo", "matrix") and model.form == "binary" and model.coupling_count:
        return "" if model.linear().any() else "; it looks like a graph, for which give --kind cut"
    return "; for a clique, give --kind clique" if suffix == ".clq" else ""


def open_source(name: str) -> _source.Source:
    if name == "-":
        return _source.Source("standard input", sys.stdin.buffer.read())
    try:
        return _source.load(Path(name))
    except FileNotFoundError:
        import difflib

        close = difflib.get_close_matches(name.lower(), instances.names(), n=1, cutoff=0.75)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise ValueError(f"{name}: no such file or built-in instance{hint}") from None
