from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quboswarm import _core
from quboswarm._objects import _coefficients, _graphs, _ising, _labels, _solutions
from quboswarm._objects._coefficients import Entries, Matrix
from quboswarm._objects._labels import Labels
from quboswarm._result import format_number


class Problem:
    """Minimise x'Qx + offset over x in {0,1}^n, for Q exactly as written.

    Args:
        Q: A nested list, an array, a SciPy sparse matrix, a pandas frame, a dict
            `{(u, v): value}` with any hashable labels, or a dimod binary quadratic model.
            It is copied.
        offset: A constant that is added to the objective.
        maximize: Look for the largest objective.
        labels: The variables' names. For a dict they give the order of its variables.
    """

    __slots__ = ("_best_known", "_labels", "_model")
    _model: _core.Model
    _labels: Labels
    _best_known: float | None

    def __init__(
        self,
        Q: Any,
        *,
        offset: float = 0,
        maximize: bool = False,
        labels: Iterable[Hashable] | None = None,
    ) -> None:
        offset = _coefficients.real(offset, "offset")
        if maximize not in (True, False):
            raise TypeError(f"maximize must be True or False, not {maximize!r}")
        names = None if labels is None else _labels.checked(labels)
        form: _core.Form = "binary"
        matrix: Matrix
        found: Labels | None
        if hasattr(Q, "to_numpy_vectors"):
            matrix, found, form, constant = _coefficients.from_dimod(Q)
            offset += constant
        elif _graphs.is_networkx(Q):
            raise TypeError("Q must not be a graph; for its largest cut use Problem.maxcut(graph)")
        elif _coefficients.is_keyed(Q):
            matrix, found = _coefficients.from_pairs(Q, "Q", names)
        else:
            matrix, found = _coefficients.from_matrix(Q, "Q")
        if names is not None:
            found = _labels.checked(names, _coefficients.size(matrix))
        self._set(_coefficients.build(matrix, form, offset, bool(maximize)), found)

    @classmethod
    def ising(cls, h: Any, J: Any, *, offset: float = 0) -> Problem:
        """Minimise Σ h[i] s[i] + Σ J[i, j] s[i] s[j] + offset over s in {−1,1}^n.

        `h` is a vector or a dict. `J` is a dict of pairs or a matrix, of which every entry counts:
        a symmetric one counts each pair twice.
        """
        matrix, labels, constant = _ising.from_ising(h, J)
        offset = _coefficients.real(offset, "offset") + constant
        return cls._wrap(_coefficients.build(matrix, "spin", offset, False), labels)

    @classmethod
    def maxcut(cls, graph: Any) -> Problem:
        """Maximise the weight of the edges between the nodes with x = 0 and those with x = 1.

        `graph` is a networkx graph, a list of edges `(u, v)` or `(u, v, weight)`, a dict
        `{(u, v): weight}`, or an adjacency matrix that is symmetric or triangular.
        """
        matrix, labels = _graphs.from_graph(graph)
        return cls._wrap(_coefficients.build(matrix, "cut", 0, True), labels)

    @property
    def n(self) -> int:
        """The number of variables."""
        return self._model.n

    @property
    def labels(self) -> Labels:
        """The variables' names, in the order of a solution."""
        return self._labels

    @property
    def best_known(self) -> float | None:
        """The best published objective of a built-in instance, and otherwise None."""
        return self._best_known

    def evaluate(self, x: Any) -> float:
        """The objective, in float64, of one solution: a sequence, or a dict by label."""
        rows = self._solutions(x, "x")
        if len(rows) != 1:
            raise ValueError(f"x must be one solution, not {len(rows)}")
        return self._model.evaluate(rows[0])

    def __repr__(self) -> str:
        return f"Problem({self._describe()})"

    def __reduce__(self) -> tuple[Any, ...]:
        model = self._model
        n, rows, columns, values = self._entries()
        entries = (n, rows.astype(np.int32), columns.astype(np.int32), values)
        settings = (model.form, model.offset, model.maximize)
        return _unpickle, (entries, settings, self._labels, self._best_known)

    def _set(
        self, model: _core.Model, labels: Labels | None, best_known: float | None = None
    ) -> None:
        self._model = model
        self._labels = range(model.n) if labels is None else labels
        self._best_known = best_known

    @classmethod
    def _wrap(
        cls, model: _core.Model, labels: Labels | None = None, best_known: float | None = None
    ) -> Problem:
        problem = cls.__new__(cls)
        problem._set(model, labels, best_known)
        return problem

    def _entries(self) -> Entries:
        """The upper triangle, with the linear terms on its diagonal."""
        return Entries(self.n, *self._model.couplings()).plus_diagonal(self._model.linear())

    def _with_sense(self, maximize: bool) -> Problem:
        model = self._model
        if maximize == model.maximize:
            return self
        turned = _coefficients.build(self._entries(), model.form, model.offset, maximize)
        return self._wrap(turned, self._labels)

    def _solutions(self, given: Any, name: str) -> NDArray[np.int8]:
        """One solution or several, as rows."""
        low = -1 if self._model.form == "spin" else 0
        return _solutions.as_rows(given, self._labels, low, name)

    def _describe(self) -> str:
        model = self._model
        what, variable, pair = {
            "binary": ("a QUBO", "variable", "coupling"),
            "spin": ("an Ising model", "spin", "coupling"),
            "cut": ("a cut", "node", "edge"),
        }[model.form]
        sense = "maximise" if model.maximize else "minimise"
        offset = f", offset {format_number(model.offset)}" if model.offset else ""
        sizes = f"{_count(model.n, variable)} and {_count(model.coupling_count, pair)}"
        return f"{sense} {what} of {sizes}{offset}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _unpickle(
    entries: tuple[Any, ...],
    settings: tuple[_core.Form, float, bool],
    labels: Labels,
    best_known: float | None,
) -> Problem:
    """Stored pickles name this function: keep its name, its place and its arguments."""
    return Problem._wrap(_coefficients.build(Entries(*entries), *settings), labels, best_known)
