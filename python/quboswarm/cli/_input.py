"""Finds the problem that the command was given."""

import sys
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
        if arguments.format is not None or arguments.problem is not None:
            raise ValueError(f"--format and --problem are for files, and {name} is built in")
        found = Input(instances.load(name), name, None, "as a built-in instance")
    else:
        from quboswarm.formats import _reading

        source = _open(name)
        problem, format, count = _reading.read(source, arguments.format, arguments.problem)
        which = f", problem {arguments.problem or 1} of {count}" if count > 1 else ""
        found = Input(problem, source.name, format, f"as {format}{which}")
    if arguments.maximize is None:
        return found
    return found._replace(problem=found.problem._with_sense(arguments.maximize))


def _open(name: str) -> _source.Source:
    if name == "-":
        return _source.Source("standard input", sys.stdin.buffer.read())
    try:
        return _source.load(Path(name))
    except FileNotFoundError:
        import difflib

        close = difflib.get_close_matches(name.lower(), instances.names(), n=1, cutoff=0.75)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise ValueError(f"{name}: no such file or built-in instance{hint}") from None
