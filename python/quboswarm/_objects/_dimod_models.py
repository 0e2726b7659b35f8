"""Reads dimod's quadratic and constrained models."""

import math
from typing import Any

from quboswarm._objects._draft import Draft


def is_general(given: Any) -> bool:
    """Whether its variables have bounds of their own."""
    return hasattr(given, "lower_bound") and hasattr(given, "variables")


def to_draft(model: Any) -> Draft:
    draft = Draft()
    for label in model.variables:
        variable, kind = draft.variables[label], model.vartype(label).name
        variable.lower, variable.upper = model.lower_bound(label), model.upper_bound(label)
        variable.whole, variable.spin = kind != "REAL", kind == "SPIN"
    objective = getattr(model, "objective", model)
    draft.offset = float(objective.offset)
    for label, bias in objective.iter_linear():
        draft.variables[label].linear = bias
    for first, second, bias in objective.iter_quadratic():
        draft.add_pair(first, second, bias)
    for name, constraint in getattr(model, "constraints", {}).items():
        left, sense = constraint.lhs, constraint.sense.value
        side = constraint.rhs - left.offset
        row = draft.add_row(
            name, -math.inf if sense == "<=" else side, math.inf if sense == ">=" else side
        )
        for label, bias in left.iter_linear():
            draft.add_term(row, label, bias)
        for first, second, bias in left.iter_quadratic():
            draft.add_pair(first, second, bias, row)
        if left.is_soft():
            draft.soft[row] = left.weight(), left.penalty() == "quadratic"
    return draft
