"""A model that is read piece by piece, from a file or from a modelling library."""

import math
from array import array
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quboswarm._objects._coefficients import Entries
from quboswarm._objects._constraints import Extras, Flags, Rows
from quboswarm._objects._products import OBJECTIVE, Products


@dataclass(slots=True)
class Variable:
    number: int
    linear: float = 0
    lower: float = 0
    upper: float = math.inf
    whole: bool = False
    spin: bool = False

    def make_binary(self) -> None:
        self.whole, self.lower, self.upper = True, max(self.lower, 0), min(self.upper, 1)


class Continuous(ValueError):
    def __init__(self, label: Hashable) -> None:
        super().__init__(
            f"variable {label!r:.40} is continuous; each must be binary or an integer, "
            "unless its bounds fix it"
        )
        self.label = label


class _Variables(dict[Hashable, Variable]):
    def __missing__(self, label: Hashable) -> Variable:
        return self.setdefault(label, Variable(len(self)))


class Draft:
    def __init__(self) -> None:
        self.variables = _Variables()
        """By label. One that is new is continuous, from zero up."""
        self.offset = 0.0
        self.maximize = False
        self._firsts, self._seconds, self._pairs = array("q"), array("q"), array("d")
        self._rows, self._columns, self._values = array("q"), array("q"), array("d")
        self._owners, self._weights, self._ends = array("q"), array("d"), array("q")
        self._factors, self._negated = array("q"), array("b")
        self.names: list[Hashable] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.soft: dict[int, tuple[float, bool]] = {}
        """By row: its weight, and whether that is for the square."""

    def add_pair(
        self, first: Hashable, second: Hashable, value: float, row: int = OBJECTIVE
    ) -> None:
        if row != OBJECTIVE:
            self.add_product((first, second), (False, False), value, row)
            return
        self._firsts.append(self.variables[first].number)
        self._seconds.append(self.variables[second].number)
        self._pairs.append(value)

    def add_product(
        self, labels: Sequence[Hashable], negated: Sequence[bool], value: float, row: int
    ) -> None:
        """Only a bit may be negated."""
        self._factors.extend(self.variables[label].number for label in labels)
        self._negated.extend(negated)
        self._ends.append(len(self._factors))
        self._owners.append(row)
        self._weights.append(value)

    def add_row(
        self, name: Hashable = None, lower: float = -math.inf, upper: float = math.inf
    ) -> int:
        """Returns its number, which is also its name if it has none."""
        self.names.append(len(self.names) if name is None else name)
        self.lower.append(lower)
        self.upper.append(upper)
        return len(self.names) - 1

    def add_term(self, row: int, label: Hashable, value: float) -> None:
        self._rows.append(row)
        self._columns.append(self.variables[label].number)
        self._values.append(value)

    def finish(self) -> tuple[Entries, Extras, float]:
        """The matrix, the rest and the offset. Continuous variables go, where they can."""
        self._fix_by_rows()
        variables = self.variables.values()
        linear, lower, upper = (
            np.array([getattr(variable, part) for variable in variables], float)
            for part in ("linear", "lower", "upper")
        )
        i, j, products = map(np.asarray, (self._firsts, self._seconds, self._pairs))
        at_rows, columns, values = map(np.asarray, (self._rows, self._columns, self._values))
        limits = np.array([self.lower, self.upper], float)
        gone = self._continuous(
            np.bincount(columns, minlength=len(linear)),
            {*self._firsts, *self._seconds, *self._factors},
        )

        constants = np.where(gone & (lower == upper), lower, 0)
        offset = self.offset + linear @ constants + products @ (constants[i] * constants[j])
        np.add.at(linear, i, products * constants[j])
        np.add.at(linear, j, products * constants[i])
        for k in np.flatnonzero(gone[columns] & (values != 0)):
            ends = values[k] * lower[columns[k]], values[k] * upper[columns[k]]
            limits[:, at_rows[k]] -= max(ends), min(ends)

        numbers = np.cumsum(~gone) - 1
        pairs, terms = ~gone[i] & ~gone[j], np.flatnonzero(~gone[columns])
        terms = terms[np.argsort(at_rows[terms], kind="stable")]
        starts = np.searchsorted(at_rows[terms], np.arange(len(self.names) + 1))
        rows = Rows.hard(starts, numbers[columns[terms]], values[terms], *limits)
        for row, (weight, squared) in self.soft.items():
            rows.weights[row], rows.squared[row] = weight, squared
        labels = tuple(label for label, lost in zip(self.variables, gone, strict=True) if not lost)
        spins = np.array([variable.spin for variable in variables], bool)
        kept = (part[~gone] for part in (linear, lower, upper, spins))
        matrix = Entries(len(labels), numbers[i[pairs]], numbers[j[pairs]], products[pairs])
        rest = (rows, labels, self._distinct_names(), self._products(gone, constants, numbers))
        return matrix, Extras._make((*kept, *rest)), float(offset)

    def _products(self, gone: Flags, constants: Any, numbers: Any) -> Products | None:
        if not self._weights:
            return None
        factors, weights = np.asarray(self._factors), np.array(self._weights)
        lost = np.flatnonzero(gone[factors])
        np.multiply.at(
            weights, np.searchsorted(self._ends, lost, "right"), constants[factors[lost]]
        )
        starts = np.concatenate([[0], self._ends - np.searchsorted(lost, self._ends)])
        columns, negated = numbers[np.delete(factors, lost)], np.delete(self._negated, lost) > 0
        return Products(np.asarray(self._owners), weights, starts, columns, negated)

    def _fix_by_rows(self) -> None:
        """Pyomo fixes the variable that carries the objective's constant by a row of its own."""
        variables = list(self.variables.values())
        if all(variable.whole for variable in variables):
            return
        at_rows, bent = np.asarray(self._rows), set(self._owners)
        for k in np.flatnonzero(np.bincount(at_rows)[at_rows] == 1).tolist():
            row, variable = self._rows[k], variables[self._columns[k]]
            fixes = self._values[k] == 1 and self.lower[row] == self.upper[row] and row not in bent
            if fixes and not variable.whole:
                variable.lower = max(variable.lower, self.lower[row])
                variable.upper = min(variable.upper, self.upper[row])

    def _continuous(self, row_counts: Any, in_products: set[int]) -> Flags:
        """Which variables are no whole numbers, but constants or the slack of a range."""
        gone = np.zeros(len(self.variables), bool)
        for label, variable in self.variables.items():
            fixed = variable.lower == variable.upper and math.isfinite(variable.lower)
            # Gurobi, and our own writer, carry the offset on a variable of this name.
            is_offset = str(label).rstrip("_") == "Constant" and variable.lower == 1
            if variable.whole or (fixed and float(variable.lower).is_integer() and not is_offset):
                continue
            # Gurobi and CPLEX write a range as an equality with such a variable.
            is_range = str(label).startswith("Rg") and row_counts[variable.number] == 1
            if not fixed and (not is_range or variable.linear or variable.number in in_products):
                raise Continuous(label)
            gone[variable.number] = True
        return gone

    def _distinct_names(self) -> tuple[Hashable, ...]:
        first = dict(zip(reversed(self.names), reversed(range(len(self.names))), strict=True))
        return tuple(name if first[name] == k else k for k, name in enumerate(self.names))
