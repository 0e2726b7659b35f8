from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from quboswarm import _core
from quboswarm._model import _labels, _numbers, _solutions
from quboswarm._model._arrays import OBJECTIVE, Edges
from quboswarm._model._builder import Builder
from quboswarm._model._cases import Cases
from quboswarm._model._compile import compile_model
from quboswarm._model._continuous import Unused
from quboswarm._model._labels import Labels
from quboswarm._model._variables import Kind, are_real
from quboswarm._result import Values, format_number
from quboswarm._sources import (
    _constraints,
    _graph_problems,
    _graphs,
    _ising,
    _objective,
    _stored,
    _terms,
)


class Problem:
    """Minimise x'Qx + c'x + offset, for Q exactly as written, over bits, integers or reals.

    Args:
        Q: A nested list, an array, a SciPy sparse matrix, a pandas frame, a dict
            `{(u, v): value, (u,): value, (): constant}` with any hashable labels and keys of any
            length, a qubovert model, qiskit's `SparsePauliOp`, or any of dimod's models: binary,
            general, constrained, discrete or polynomial. A model of PuLP, Pyomo, cvxpy, docplex,
            qiskit-optimization or OMMX brings its own sense. It is copied.
            With `linear`, it may be None.
        offset: A constant that is added to the objective.
        maximize: Look for the largest objective.
        labels: The variables' names. For a dict they give the order of its variables.
        linear: c, by position or by label.
        constraints: A `scipy.optimize.LinearConstraint` or `(A, lower, upper)`, or several.
        bounds: A `scipy.optimize.Bounds` or `(lower, upper)`. None means 0 and 1.
        integrality: For all variables, by position or by label: 0 for continuous, 1 for integer, 2
            for semi-continuous and 3 for semi-integer, as in `scipy.optimize.milp`. None means 1.
        kind: Q is then a graph, as for `maxcut`, and this asks for its largest "cut",
            "independent-set" or "clique". A node weighs its `linear`, its networkx `weight`, or 1.
    """

    __slots__ = ("_best_known", "_cases", "_constants", "_labels", "_model", "_names", "_unused")
    _model: _core.Model
    _labels: Labels
    _best_known: float | None
    _names: Labels | None
    """Of the rows."""
    _cases: Cases | None
    """For a discrete model, whose variables are not those of `_model`."""
    _constants: dict[Hashable, float]
    """The continuous variables that were fixed, which are not among the labels."""
    _unused: Unused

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
        integrality: Any = None,
        kind: str | None = None,
    ) -> None:
        names = None if labels is None else _labels.checked(labels)
        is_bare = bounds is None and integrality is None and _constraints.are_none(constraints)
        if kind is None:
            builder = _objective.read(Q, names, linear)
        else:
            builder = _graph_problems.read(Q, kind, names, linear is not None, is_bare)
        builder.add_constant(OBJECTIVE, _numbers.finite(offset, "offset"))
        builder.maximize |= _flag(maximize, "maximize")
        _constraints.add(builder, linear, constraints, bounds)
        _constraints.set_integrality(builder, integrality)
        self._build(builder)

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
        if not _labels.is_keyed(terms):
            raise TypeError(f"terms must be a dict of tuples, not {type(terms).__name__}")
        if spins and hasattr(terms, "vartype") and not _terms.is_over_spins(terms):
            raise ValueError("spins is True, but the polynomial's own vartype is BINARY")
        spins = _flag(spins, "spins") or _terms.is_over_spins(terms)
        names = None if labels is None else _labels.checked(labels)
        builder = _terms.read(terms, "terms", names, (), spins=spins)
        builder.maximize = _flag(maximize, "maximize")
        _constraints.add(builder, None, constraints, None)
        return cls._of(builder)

    @classmethod
    def ising(cls, h: Any, J: Any, *, offset: float = 0) -> Problem:
        """Minimise Σ h[i] s[i] + Σ J[i, j] s[i] s[j] + offset over s in {−1,1}^n.

        `h` is a vector or a dict. `J` is a dict of pairs or a matrix, of which every entry counts:
        a symmetric one counts each pair twice.
        """
        builder = _ising.read(h, J)
        builder.add_constant(OBJECTIVE, _numbers.finite(offset, "offset"))
        return cls._of(builder)

    @classmethod
    def maxcut(cls, graph: Any, *, weight: Hashable = "weight", constraints: Any = ()) -> Problem:
        """Maximise the weight of the edges between the nodes with x = 0 and those with x = 1.

        `graph` is a networkx graph, a list of edges `(u, v)` or `(u, v, weight)`, a dict
        `{(u, v): weight}`, or an adjacency matrix that is symmetric or triangular. `weight` names
        the edges' attribute or a frame's column, and None gives each edge 1. `constraints` are on
        the nodes' bits, as for `Problem`.
        """
        is_bare = _constraints.are_none(constraints)
        builder = _graph_problems.cut(_graphs.Graph(*_graphs.read(graph, weight)), is_bare)
        _constraints.add(builder, None, constraints, None)
        return cls._of(builder)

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
        if model.is_permutation:
            return _unpickle_places, (*model.permutation(), model.maximize)
        n, rows, columns, values = _stored.upper_triangle(model)
        entries = (n, rows.astype(np.int32), columns.astype(np.int32), values)
        settings = (model.form, model.offset, model.maximize)
        stored: tuple[Any, ...] = (entries, settings, self._labels, self._best_known)
        if not model.plain:
            starts = None if self._cases is None else self._cases.starts
            stored += ((model.linear(), *model.bounds()), model.rows(), self._names, starts)
        if model.has_products:
            stored += (model.products(),)
        elif edges := model.clique():
            stored += (None, edges)
        return _unpickle, stored, (None, {"_unused": self._unused}) if self._unused else None

    def _build(self, builder: Builder) -> None:
        self._cases, self._best_known = builder.cases, None
        self._model, labels, self._names, self._constants, self._unused = compile_model(builder)
        self._labels = labels if self._cases is None else self._cases.labels

    @classmethod
    def _of(cls, builder: Builder) -> Problem:
        problem = cls.__new__(cls)
        problem._build(builder)
        return problem

    @classmethod
    def _wrap(cls, model: _core.Model, best_known: float | None = None) -> Problem:
        """For a model that the core made, or whose labels don't matter."""
        problem = cls.__new__(cls)
        problem._model, problem._labels, problem._best_known = model, range(model.n), best_known
        problem._names, problem._cases, problem._constants = None, None, {}
        problem._unused = {}
        return problem

    def _outline(self) -> _core.Model:
        """A model that is at hand, with this problem's sense, offset and number of constraints."""
        return self._model

    def _with_sense(self, maximize: bool) -> Problem:
        if maximize == self._model.maximize:
            return self
        _, (entries, (form, offset, _), labels, _, *rest), _ = self.__reduce__()
        turned = _unpickle(entries, (form, offset, maximize), labels, None, *rest)
        turned._constants, turned._unused = self._constants, self._unused
        return turned

    def _domains(self) -> _solutions.Domains:
        if self._cases is None:
            return self._model.bounds()
        return np.zeros(self.n), np.diff(self._cases.starts) - 1.0, np.ones(self.n, np.int8)

    def _solutions(self, given: Any, name: str, *, partial: bool = False) -> Values:
        """One solution or several, as rows."""
        return _solutions.as_rows(given, self._labels, self._domains(), name, partial=partial)

    def _one_solution(self, x: Any) -> Values:
        """In the model's variables."""
        rows = self._solutions(x, "x")
        if len(rows) != 1:
            raise ValueError(f"x must be one solution, not {len(rows)}")
        return np.ravel(rows if self._cases is None else self._cases.to_bits(rows))

    def _named(self, amounts: Mapping[Any, float]) -> dict[Hashable, float]:
        """From amounts by the number of their row."""
        names = self._names
        return {row if names is None else names[row]: amount for row, amount in amounts.items()}

    def _named_rows(self, rows: Iterable[Any] | None) -> list[Hashable] | None:
        return None if rows is None else list(self._named(dict.fromkeys(rows, 0)))

    def _kind(self) -> str:
        """binary, spin, cut, integer, continuous, mixed or discrete."""
        if self._cases is not None:
            return "discrete"
        if self._model.plain:
            return self._model.form
        lower, upper, kinds = self._model.bounds()
        if self._model.has_reals:
            return "continuous" if are_real(kinds).all() else "mixed"
        if len(kinds) and (kinds == Kind.SPIN).all():
            return "spin"
        return "binary" if (lower >= 0).all() and (upper <= 1).all() else "integer"

    def _describe(self) -> str:
        model = self._model
        what, variable, pair = {
            "binary": ("a QUBO" if model.plain else "a binary model", "variable", "coupling"),
            "spin": ("an Ising model", "spin", "coupling"),
            "cut": ("a cut", "node", "edge"),
            "integer": ("an integer model", "variable", "coupling"),
            "continuous": ("a continuous model", "variable", "coupling"),
            "mixed": ("a mixed-integer model", "variable", "coupling"),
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


def _unpickle_places(flows: Any, distances: Any, maximize: bool) -> Problem:
    """Only a cluster's workers are sent a problem over places."""
    return Problem._wrap(_core.Model.from_permutation(flows, distances, maximize))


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
    clique: tuple[Any, Any] | None = None,
) -> Problem:
    """Stored pickles name this function: keep its name, its place and its arguments."""
    own_labels = labels if case_starts is None else None
    builder = _stored.read(entries, settings, own_labels, variables, rows, names, products)
    builder.cases = None if case_starts is None else Cases(case_starts, labels)
    builder.clique = None if clique is None else Edges(*clique)
    problem = Problem._of(builder)
    problem._best_known = best_known
    return problem
