from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quboswarm import _core
from quboswarm._objects import (
    _coefficients,
    _graphs,
    _ising,
    _labels,
    _parts,
    _products,
    _solutions,
)
from quboswarm._objects._cases import Cases
from quboswarm._objects._coefficients import Entries
from quboswarm._objects._constraints import Extras, Rows
from quboswarm._objects._draft import Draft
from quboswarm._objects._labels import Labels
from quboswarm._objects._parts import Parts
from quboswarm._objects._products import Products
from quboswarm._result import format_number


class Problem:
    """Minimise x'Qx + c'x + offset, for Q exactly as written, over bits or bounded integers.

    Args:
        Q: A nested list, an array, a SciPy sparse matrix, a pandas frame, a dict
            `{(u, v): value, (u,): value, (): constant}` with any hashable labels and keys of any
            length, a qubovert model, or any of dimod's models: binary, general, constrained,
            discrete or polynomial. It is copied. With `linear`, it may be None.
        offset: A constant that is added to the objective.
        maximize: Look for the largest objective.
        labels: The variables' names. For a dict they give the order of its variables.
        linear: c, by position or by label.
        constraints: A `scipy.optimize.LinearConstraint` or `(A, lower, upper)`, or several.
        bounds: A `scipy.optimize.Bounds` or `(lower, upper)`. The variables are whole numbers in
            that range. None means 0 and 1.
    """

    __slots__ = ("_best_known", "_cases", "_labels", "_model", "_names")
    _model: _core.Model
    _labels: Labels
    _best_known: float | None
    _names: Labels | None
    """Of the rows."""
    _cases: Cases | None
    """For a discrete model, whose variables are not those of `_model`."""

    def __init__(
        self,
        Q: Any = None,
        *,
        offset: float = 0,
        maximize: bool = False,
        labels: Iterable[Hashable] | None = None,
        linear: Any = None,
        constraints: Any = (),
        bounds: Any = None,
    ) -> None:
        offset = _coefficients.real(offset, "offset")
        parts = _parts.read(Q, None if labels is None else _labels.checked(labels), linear)
        parts = _parts.extended(parts, linear, constraints, bounds)
        self._take(parts._replace(offset=parts.offset + offset), _flag(maximize, "maximize"))

    @classmethod
    def polynomial(
        cls,
        terms: Any,
        *,
        spins: bool = False,
        maximize: bool = False,
        labels: Iterable[Hashable] | None = None,
        constraints: Any = (),
    ) -> Problem:
        """Minimise a sum of products of any length, over bits or over spins in {−1,1}.

        `terms` is a dict `{(u, v, w): value, (u,): value, (): constant}`, or dimod's
        `BinaryPolynomial`. A bit is its own square, and a spin's square is 1. The other arguments
        are those of `Problem`.
        """
        if not _coefficients.is_keyed(terms):
            raise TypeError(f"terms must be a dict of tuples, not {type(terms).__name__}")
        if spins and hasattr(terms, "vartype") and not _products.is_over_spins(terms):
            raise ValueError("spins is True, but the polynomial's own vartype is BINARY")
        spins = _flag(spins, "spins") or _products.is_over_spins(terms)
        names = None if labels is None else _labels.checked(labels)
        parts = _parts.of_terms(terms, "terms", names, (), spins=spins)
        parts = _parts.extended(parts, None, constraints, None)
        return cls._of_parts(parts, _flag(maximize, "maximize"))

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
        return len(self._labels)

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
        return self._model.evaluate(self._one_solution(x))

    def violations(self, x: Any) -> dict[Hashable, float]:
        """By how much `x` breaks each constraint, by name or number. Empty if it is feasible."""
        return self._named(self._model.violations(self._one_solution(x)))

    def __repr__(self) -> str:
        return f"Problem({self._describe()})"

    def __reduce__(self) -> tuple[Any, ...]:
        model = self._model
        n, rows, columns, values = self._entries()
        entries = (n, rows.astype(np.int32), columns.astype(np.int32), values)
        settings = (model.form, model.offset, model.maximize)
        stored: tuple[Any, ...] = (entries, settings, self._labels, self._best_known)
        if not model.plain:
            starts = None if self._cases is None else self._cases.starts
            stored += ((model.linear(), *model.bounds()), model.rows(), self._names, starts)
        if model.has_products:
            stored += (model.products(),)
        return _unpickle, stored

    def _set(
        self, model: _core.Model, labels: Labels | None, best_known: float | None = None
    ) -> None:
        self._model = model
        self._labels = range(model.n) if labels is None else labels
        self._best_known = best_known
        self._names = self._cases = None

    def _take(self, parts: Parts, maximize: bool) -> None:
        extras = parts.extras
        if extras is not None and parts.cases is None:
            extras = extras._replace(labels=parts.labels)
        self._set(
            _coefficients.build(parts.matrix, parts.form, parts.offset, maximize, extras),
            parts.labels,
        )
        self._names, self._cases = extras.names if extras else None, parts.cases

    @classmethod
    def _wrap(
        cls, model: _core.Model, labels: Labels | None = None, best_known: float | None = None
    ) -> Problem:
        problem = cls.__new__(cls)
        problem._set(model, labels, best_known)
        return problem

    @classmethod
    def _of_parts(cls, parts: Parts, maximize: bool) -> Problem:
        problem = cls.__new__(cls)
        problem._take(parts, maximize)
        return problem

    @classmethod
    def _of_draft(cls, draft: Draft) -> Problem:
        return cls._of_parts(Parts.of_draft(draft), draft.maximize)

    def _entries(self) -> Entries:
        """The upper triangle. Its diagonal has a plain model's linear terms, or else squares."""
        model = self._model
        diagonal = model.linear() if model.plain else model.squares()
        return Entries(model.n, *model.couplings()).plus_diagonal(diagonal)

    def _with_sense(self, maximize: bool) -> Problem:
        model = self._model
        if maximize == model.maximize:
            return self
        extras = None if model.plain else Extras.of(model)._replace(names=self._names)
        parts = Parts(self._entries(), self._labels, model.form, model.offset, extras, self._cases)
        return self._of_parts(parts, maximize)

    def _domains(self) -> _solutions.Domains:
        if self._cases is None:
            return self._model.bounds()
        return np.zeros(self.n), np.diff(self._cases.starts) - 1.0, np.zeros(self.n, bool)

    def _solutions(self, given: Any, name: str) -> NDArray[np.int64]:
        """One solution or several, as rows."""
        return _solutions.as_rows(given, self._labels, self._domains(), name)

    def _one_solution(self, x: Any) -> NDArray[np.int64]:
        """In the model's variables."""
        rows = self._solutions(x, "x")
        if len(rows) != 1:
            raise ValueError(f"x must be one solution, not {len(rows)}")
        return np.ravel(rows if self._cases is None else self._cases.to_bits(rows))

    def _named(self, amounts: Mapping[Any, float]) -> dict[Hashable, float]:
        """From amounts by the number of their row."""
        names = self._names
        return {row if names is None else names[row]: amount for row, amount in amounts.items()}

    def _kind(self) -> str:
        """binary, spin, cut, integer or discrete."""
        if self._cases is not None:
            return "discrete"
        if self._model.plain:
            return self._model.form
        lower, upper, spins = self._model.bounds()
        if spins.all():
            return "spin"
        return "binary" if (lower >= 0).all() and (upper <= 1).all() else "integer"

    def _describe(self) -> str:
        model = self._model
        what, variable, pair = {
            "binary": ("a QUBO" if model.plain else "a binary model", "variable", "coupling"),
            "spin": ("an Ising model", "spin", "coupling"),
            "cut": ("a cut", "node", "edge"),
            "integer": ("an integer model", "variable", "coupling"),
            "discrete": ("a discrete model", "variable", "coupling"),
        }[self._kind()]
        sense = "maximise" if model.maximize else "minimise"
        offset = f", offset {format_number(model.offset)}" if model.offset else ""
        sizes = f"{_count(self.n, variable)} and {_count(model.coupling_count, pair)}"
        if model.product_count:
            what = "a polynomial"
            terms = _count(model.coupling_count + model.product_count, "product")
            sizes = f"{_count(self.n, variable)} and {terms}"
        if model.row_count and self._cases is None:
            sizes += f", under {_count(model.row_count, 'constraint')}"
        return f"{sense} {what} of {sizes}{offset}"


def _flag(value: Any, name: str) -> bool:
    if value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _unpickle(
    entries: tuple[Any, ...],
    settings: tuple[_core.Form, float, bool],
    labels: Labels,
    best_known: float | None,
    variables: tuple[Any, ...] | None = None,
    rows: dict[str, Any] | None = None,
    names: Labels | None = None,
    case_starts: Any = None,
    products: dict[str, Any] | None = None,
) -> Problem:
    """Stored pickles name this function: keep its name, its place and its arguments."""
    form, offset, maximize = settings
    extras = None
    if variables and rows:
        extras = Extras._make(
            (*variables, Rows(**rows), None, names, products and Products(**products))
        )
    cases = None if case_starts is None else Cases(case_starts)
    problem = Problem._of_parts(
        Parts(Entries(*entries), labels, form, offset, extras, cases), maximize
    )
    problem._best_known = best_known
    return problem
