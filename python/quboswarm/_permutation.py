"""The problems of QAPLIB and TSPLIB: n things, each in one of n places.

To the user this is a model with a bit for each thing and place. Its matrix is the Kronecker product
of two small ones, so it is built only for what needs it. The search takes the two as they are.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from quboswarm import _core
from quboswarm._model import _solutions
from quboswarm._model._arrays import Entries, Matrix
from quboswarm._model._builder import Builder
from quboswarm._model._cases import Cases
from quboswarm._model._compile import compile_model
from quboswarm._model._numbers import Floats
from quboswarm._model._variables import Kind
from quboswarm._problem import Problem
from quboswarm._result import Values

_LARGEST_EXPANDED = 16
"""Up to this size the exact methods have a chance, and they need the bits."""


class PermutationProblem(Problem):
    """Variable n i + p, labelled (i + 1, p + 1), is 1 if thing i is in place p.

    Stored pickles name this class: keep its name, its place and its arguments.

    Args:
        flows: Between each two things. For a tour, these are the cities' distances.
        distances: Between each two places. It is empty for a tour, where each leads to the next.
    """

    def __init__(self, flows: Floats, distances: Floats, maximize: bool = False) -> None:
        self._places = _core.Model.from_permutation(flows, distances, maximize)
        self._size, self._is_tour = len(flows), len(distances) == 0
        numbers = range(1, self._size + 1)
        nouns = ("city", "position") if self._is_tour else ("facility", "location")
        self._labels = tuple(product(numbers, repeat=2))
        self._names = tuple(f"{noun} {k}" for noun in nouns for k in numbers)
        self._best_known, self._cases, self._constants, self._unused = None, None, {}, {}

    def evaluate(self, x: Any) -> float:
        things, places = np.nonzero(self._square(x))
        flows, distances = self._places.permutation()
        terms = (
            flows[thing, things]
            * (places == (place + 1) % self._size if self._is_tour else distances[place, places])
            for thing, place in zip(things, places, strict=True)
        )
        return math.fsum(term for row in terms for term in row[row != 0].tolist())

    def violations(self, x: Any) -> dict[Hashable, float]:
        square = self._square(x)
        amounts = abs(np.append(square.sum(axis=1), square.sum(axis=0)) - 1)
        return self._named({row: float(amount) for row, amount in enumerate(amounts) if amount})

    def __reduce__(self) -> tuple[Any, ...]:
        return PermutationProblem, (*self._places.permutation(), self._places.maximize)

    @cached_property
    def _model(self) -> _core.Model:  # type: ignore[override]
        n = self._size
        _core.require_memory(
            64.0 * n**3 if self._is_tour else 24.0 * n**4, f"the matrix of {self._subject()}"
        )
        builder = Builder(range(n * n), self._matrix())
        builder.maximize = self._places.maximize
        builder.add_rows(2 * n, 1, 1)
        square = np.arange(n * n).reshape(n, n)
        builder.add_terms(np.arange(2 * n * n) // n, np.append(square, square.T), 1)
        return compile_model(builder).model

    def _matrix(self) -> Matrix:
        flows, distances = self._places.permutation()
        if not self._is_tour:
            return np.kron(flows, distances).astype(float, copy=False)
        n, (i, j) = self._size, np.nonzero(flows)
        here = np.arange(n)
        rows, columns = np.add.outer(n * i, here), np.add.outer(n * j, (here + 1) % n)
        return Entries(n * n, rows.ravel(), columns.ravel(), np.repeat(flows[i, j], n))

    @property
    def is_large(self) -> bool:
        """Whether a search over places serves it better than one over bits."""
        return self._size > _LARGEST_EXPANDED

    def as_places(self, bits: Values) -> Values:
        """Both have a row for each solution. A thing with no place of its own gets a free one."""
        places = np.full((len(bits), self._size), -1)
        for own, square in zip(places, bits.reshape(-1, self._size, self._size) == 1, strict=True):
            placed = np.flatnonzero(square.any(axis=1))
            taken, firsts = np.unique(square[placed].argmax(axis=1), return_index=True)
            own[placed[firsts]] = taken
            own[own < 0] = np.setdiff1d(np.arange(self._size), taken)
        return places

    def as_bits(self, places: Values) -> Values:
        """Both have a row for each solution."""
        starts = self._size * np.arange(self._size + 1)
        return Cases(starts, range(self._size)).to_bits(np.asarray(places, np.int64))

    def _square(self, x: Any) -> Values:
        return self._one_solution(x).reshape(self._size, self._size)

    def _outline(self) -> _core.Model:
        return self._places

    def _with_sense(self, maximize: bool) -> Problem:
        is_same = maximize == self._places.maximize
        return self if is_same else PermutationProblem(*self._places.permutation(), maximize)

    def _domains(self) -> _solutions.Domains:
        lower, upper = (np.broadcast_to(bound, self.n) for bound in (0.0, 1.0))
        return lower, upper, np.full(self.n, Kind.INTEGER, np.int8)

    def _kind(self) -> str:
        return "binary"

    def _subject(self) -> str:
        size = f"{self._size:,}"
        return f"a tour of {size} cities" if self._is_tour else f"an assignment of size {size}"

    def _describe(self) -> str:
        sense = "maximise" if self._places.maximize else "minimise"
        return f"{sense} {self._subject()}, in {self.n:,} variables"
