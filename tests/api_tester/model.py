"""A small model as plain data, and what enumeration says of it."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

import quboswarm as qs
from quboswarm._model._arrays import OBJECTIVE
from quboswarm._model._builder import Builder

REAL, INTEGER, SEMI_REAL, SEMI_INTEGER, SPIN = range(5)
# Enumeration steps through a real variable by this, and stops this far out where there is no bound.
STEP, WINDOW = 0.5, 4
TOLERANCE = 1e-6


class Variable(NamedTuple):
    lower: float = 0
    upper: float = 1
    kind: int = INTEGER

    @property
    def is_finite(self):
        return self.kind not in (REAL, SEMI_REAL) and math.isfinite(self.upper - self.lower)

    def values(self):
        step = {REAL: STEP, SEMI_REAL: STEP, SPIN: 2}.get(self.kind, 1)
        values = np.arange(max(self.lower, -WINDOW), min(self.upper, WINDOW) + step / 2, step)
        return np.union1d(values, [0]) if self.kind in (SEMI_REAL, SEMI_INTEGER) else values

    def allows(self, value):
        if value == 0 and self.kind >= SEMI_REAL:
            return self.kind != SPIN
        return self.lower <= value <= self.upper and (self.kind % 2 == 0 or value % 1 == 0)


class Row(NamedTuple):
    terms: list
    """Pairs of a tuple of variables and a value."""
    lower: float = -math.inf
    upper: float = math.inf
    weight: float = 0
    """If above 0, the row is soft."""
    squared: bool = False
    sos: int = 0


class Model(NamedTuple):
    variables: list
    terms: list
    rows: list = ()
    maximize: bool = False

    def problem(self):
        """It is made by the builder, as no one public source takes every kind of part."""
        builder = Builder(range(len(self.variables)))
        builder.maximize, builder.keeps_variables = self.maximize, True
        if set(self.variables) != {Variable()}:
            builder.variables.set_domains(*zip(*self.variables, strict=True))
        _add(builder, OBJECTIVE, self.terms)
        for terms, lower, upper, weight, squared, sos in self.rows:
            if sos:
                builder.add_set(None, sos, [(i, rank) for rank, ((i,), _) in enumerate(terms)])
                continue
            row = builder.add_row()
            builder.set_limits(row, lower, upper)
            builder.soften(row, weight, squared=squared)
            _add(builder, row, terms)
        return qs.Problem._of(builder)

    def score(self, points):
        """The objective of each point, and its violation of each row. A soft row has none."""
        columns = np.atleast_2d(points).T.astype(float)
        objectives = _total(self.terms, columns)
        violations = np.zeros((len(self.rows), columns.shape[1]))
        for row, amounts in zip(self.rows, violations, strict=True):
            if row.sos:
                sizes = abs(columns[[i for (i,), _ in row.terms]])
                kept = sizes if row.sos == 1 else sizes[1:] + sizes[:-1]
                amounts[:] = sizes.sum(0) - kept.max(0, initial=0) if len(kept) else 0
                continue
            sums = _total(row.terms, columns)
            excess = np.maximum(row.lower - sums, sums - row.upper).clip(0)
            if row.weight:
                objectives += self.sense * row.weight * excess ** (1 + row.squared)
            else:
                amounts[:] = excess
        return objectives, violations

    @property
    def sense(self):
        return -1 if self.maximize else 1


def _add(builder, row, terms):
    for key, value in terms:
        if len(key) == 0:
            builder.add_constant(row, value)
        elif len(key) == 1:
            builder.add_term(row, *key, value)
        elif len(key) == 2:
            builder.add_pair(row, *key, value)
        else:
            builder.add_product(row, key, value)


def _total(terms, columns):
    return sum(
        (value * math.prod(columns[i] for i in key) for key, value in terms),
        np.zeros(columns.shape[1]),
    )


class Enumeration:
    """With reals or missing bounds it has only some points, which can still refute a claim."""

    def __init__(self, model):
        self.model = model
        self.is_complete = all(variable.is_finite for variable in model.variables)

    @cached_property
    def points(self):
        grids = np.meshgrid(*(each.values() for each in self.model.variables), indexing="ij")
        return np.stack([grid.ravel() for grid in grids], axis=1)

    @cached_property
    def scores(self):
        objectives, violations = self.model.score(self.points)
        return self.model.sense * objectives, violations < TOLERANCE / 100

    def costs(self, fixed, rows=slice(None)):
        """Of the points that have the `fixed` values, and at which these rows hold."""
        costs, holds = self.scores
        kept = holds[rows].all(axis=0)
        for i, value in fixed.items():
            kept &= self.points[:, i] == value
        return costs[kept]
