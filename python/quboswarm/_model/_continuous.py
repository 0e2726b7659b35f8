"""Takes out the continuous variables that are only constants, or the slack of a range."""

import re
from collections.abc import Hashable

import numpy as np

from quboswarm._model import _arrays, _numbers
from quboswarm._model._arrays import OBJECTIVE, Entries, Products
from quboswarm._model._builder import Builder
from quboswarm._model._numbers import Flags, Floats
from quboswarm._model._variables import Kind, are_semi

Unused = dict[Hashable, tuple[float, float]]
"""The declared bounds of continuous variables that were fixed only as they occur nowhere."""


def eliminate(builder: Builder) -> tuple[Builder, dict[Hashable, float], Unused]:
    """The model without them, the constants' values, and the unused variables that it keeps.

    If the others are all integers, so is one that is fixed at an integer, and the answer has
    integers alone. Any other model loses only the variables that its writer made up.
    """
    lower, upper, kinds = map(np.array, builder.variables.domains)
    continuous = kinds == Kind.CONTINUOUS
    if builder.keeps_variables or not continuous.any():
        return builder, {}, {}
    labels = builder.variables.labels
    rows, columns, values = builder.terms.arrays()
    matrix = _arrays.as_entries(builder.quadratic())
    multiplied = np.zeros(len(labels), bool)
    multiplied[np.concatenate([matrix.rows, matrix.columns, builder.factors.arrays()[0]])] = True
    costs, row_counts = (
        np.bincount(columns[(values != 0) & kept], minlength=len(labels))
        for kept in (rows == OBJECTIVE, rows != OBJECTIVE)
    )

    # Gurobi and CPLEX write a range as an equality with such a variable.
    slack = continuous & ~multiplied & (costs == 0) & (row_counts == 1) & (lower < upper)
    slack[slack] = [str(labels[i]).startswith("Rg") for i in np.flatnonzero(slack).tolist()]
    # Gurobi, and our own writer, carry the offset on a variable of this name.
    offset = continuous & (lower == 1) & (upper == 1)
    offset[offset] = [
        str(labels[i]).rstrip("_") == "Constant" for i in np.flatnonzero(offset).tolist()
    ]
    in_set = np.zeros(len(labels), bool)
    in_set[columns[np.pad(builder.rows.arrays()[4], (0, 1))[rows] > 0]] = True
    slack, offset = slack & ~in_set, offset & ~in_set
    _fix_by_equalities(builder, continuous & ~slack & (lower < upper), lower, upper)
    unused = continuous & ~multiplied & (costs + row_counts == 0) & (lower < upper)
    declared = np.column_stack([lower, upper])
    lower[unused] = upper[unused] = np.clip(0, lower[unused], upper[unused])
    is_fixed = (lower == upper) & np.isfinite(lower)
    is_mixed = (continuous & ~slack & (~is_fixed | in_set)).any() or are_semi(kinds).any()
    if is_mixed or builder.has_reals or (continuous & ~offset).all():
        for k in np.flatnonzero(slack[columns] & (rows != OBJECTIVE)).tolist():
            slack[columns[k]] = _names_its_row(builder, str(labels[columns[k]]), int(rows[k]))
        gone = slack | (offset & ~multiplied & (row_counts == 0))
        unused[:] = False
    else:
        is_whole = (lower == np.round(lower)) & (abs(lower) < _numbers.LARGEST_EXACT)
        gone = slack | offset | (continuous & ~is_whole)
        builder.variables.set_domains(lower, upper, np.where(continuous, Kind.INTEGER, kinds))
    constants = {labels[i]: float(lower[i]) for i in np.flatnonzero(gone & ~slack).tolist()}
    fixed = {
        labels[i]: tuple(declared[i].tolist()) for i in np.flatnonzero(unused & ~gone).tolist()
    }
    return _without(builder, matrix, gone) if gone.any() else builder, constants, fixed


def _names_its_row(builder: Builder, label: str, row: int) -> bool:
    """Writers count a row that has no name from 0, or from 1 after a letter."""
    lower, upper = (limits[row] for limits in builder.rows.columns[:2])
    name = str(builder.names.get(row, ""))
    ending = rf"{re.escape(name)}|[a-zA-Z]?{row}|[a-zA-Z]?{row + 1}"
    return bool(lower == upper and re.fullmatch(rf"Rg_*({ending})", label))


def _fix_by_equalities(builder: Builder, wanted: Flags, lower: Floats, upper: Floats) -> None:
    """Pyomo fixes the variable that carries the objective's constant by a row of its own.

    The row stays, so a value outside the bounds makes the model infeasible, as it should.
    """
    rows, columns, values = builder.terms.arrays()
    low, high, weights, *_ = builder.rows.arrays()
    present = (rows != OBJECTIVE) & (values != 0)
    rows, columns, values = rows[present], columns[present], values[present]
    fixes = (np.bincount(rows, minlength=len(low)) == 1) & (low == high) & (weights == 0)
    owners = builder.products.arrays()[0]
    fixes[owners[owners != OBJECTIVE]] = False
    for k in np.flatnonzero(fixes[rows] & wanted[columns]):
        i = columns[k]
        lower[i] = upper[i] = np.clip(low[rows[k]] / values[k], lower[i], upper[i])


def _without(old: Builder, matrix: Entries, gone: Flags) -> Builder:
    lower, upper, kinds = map(np.array, old.variables.domains)
    constants = np.where(gone & (lower == upper), lower, 0)
    places = np.cumsum(~gone) - 1
    labels = tuple(
        label for label, lost in zip(old.variables.labels, gone, strict=True) if not lost
    )

    _, i, j, values = matrix.where(~gone[matrix.rows] & ~gone[matrix.columns])
    new = Builder(labels, Entries(len(labels), places[i], places[j], values))
    new.variables.set_domains(lower[~gone], upper[~gone], kinds[~gone])
    new.maximize, new.rows, new.names, new.constants = (
        old.maximize,
        old.rows,
        old.names,
        old.constants,
    )
    for i, j, value in zip(
        *matrix.where(gone[matrix.rows] | gone[matrix.columns])[1:], strict=True
    ):
        old.add_product(OBJECTIVE, (i, j), value)

    rows, columns, values = old.terms.arrays()
    kept = ~gone[columns]
    new.add_terms(rows[kept], places[columns[kept]], values[kept])
    for k in np.flatnonzero(~kept & (values != 0)):
        row, i = int(rows[k]), columns[k]
        least, most = sorted((values[k] * lower[i], values[k] * upper[i]))
        if least == most:
            new.add_constant(row, least)
        else:
            new.rows.columns[0][row] -= most
            new.rows.columns[1][row] -= least

    owners, weights, starts, factors, negated = old.compressed_products()
    lost = np.flatnonzero(gone[factors])
    np.multiply.at(weights, np.searchsorted(starts[1:], lost, "right"), constants[factors[lost]])
    starts = starts - np.searchsorted(lost, starts)
    stay = ~gone[factors]
    new.add_products(Products(owners, weights, starts, places[factors[stay]], negated[stay]))
    return new
