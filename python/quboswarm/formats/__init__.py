"""Problem files."""

from os import PathLike

import numpy as np

from quboswarm import _core
from quboswarm._problem import Problem


def read(path: str | PathLike[str]) -> Problem:
    """Read a Biq Mac `.sparse` file."""
    with open(path) as lines:  # noqa: PTH123
        n, count = map(int, lines.readline().split())
        entries = np.loadtxt(lines, ndmin=2)
    if entries.shape != (count, 3):
        raise ValueError(f"{path}: the header promises {count} entries of three numbers")
    i, j, values = entries.T
    values = np.where(i == j, values, 2 * values)
    return Problem._wrap(_core.Model.from_entries(n, i - 1, j - 1, values, "binary", 0, False))
