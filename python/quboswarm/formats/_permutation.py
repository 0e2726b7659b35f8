"""The model that QAPLIB and TSPLIB share: n things, each in one of n places."""

import numpy as np

from quboswarm._objects._coefficients import Matrix
from quboswarm._objects._constraints import Extras, Rows
from quboswarm._objects._parts import Parts
from quboswarm._problem import Problem


def problem(costs: Matrix, n: int, thing: str, place: str) -> Problem:
    """Variable n i + p, labelled (i + 1, p + 1), is 1 if thing i is in place p."""
    square = np.arange(n * n).reshape(n, n)
    members = np.concatenate([square.ravel(), square.T.ravel()])
    ones = np.ones(2 * n)
    rows = Rows.hard(n * np.arange(2 * n + 1), members, np.ones(2 * n * n), ones, ones)
    numbers = range(1, n + 1)
    names = tuple(f"{noun} {k}" for noun in (thing, place) for k in numbers)
    extras = Extras.of_bits(n * n)._replace(rows=rows, names=names)
    labels = tuple((i, p) for i in numbers for p in numbers)
    return Problem._of_parts(Parts(costs, labels, extras=extras), False)
