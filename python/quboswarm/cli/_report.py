"""A result as the command shows it: a summary for people, and a versioned object for programs."""

import json
import math
from collections.abc import Hashable
from typing import Any

from quboswarm._model import _labels
from quboswarm._model._labels import Labels
from quboswarm._problem import Problem
from quboswarm._result import Result, format_number
from quboswarm.cli._input import Input

VERSION = 1
"""Of the JSON object and the solution table. Keys may be added without raising it."""


def gap(problem: Problem, result: Result) -> float | None:
    """How much worse the objective is than the best known one."""
    if problem.best_known is None:
        return None
    if problem._outline().maximize:
        return problem.best_known - result.objective
    return result.objective - problem.best_known


def summary(problem: Problem, result: Result) -> dict[str, str]:
    lines = result._summary()
    objective = {"objective": lines.pop("objective")}
    if (distance := gap(problem, result)) is not None and problem.best_known:
        share = 100 * distance / abs(problem.best_known)
        best = format_number(problem.best_known)
        objective["gap"] = f"{format_number(distance)} ({share:.3g}%) to the best known, {best}"
    if len(result.objectives) > 1:
        shown = ", ".join(map(format_number, result.objectives[:8].tolist()))
        more = ", ..." if len(result.objectives) > 8 else ""
        objective["solutions"] = f"{len(result.objectives)}: {shown}{more}"
    return objective | lines


def label_texts(labels: Labels) -> list[str]:
    """A distinct text for each label: a string is itself, unless that would make two alike."""

    def as_json(label: Hashable) -> str:
        return json.dumps(_labels.to_json(label), ensure_ascii=False)

    texts = [label if isinstance(label, str) else as_json(label) for label in labels]
    return texts if len(set(texts)) == len(texts) else list(map(as_json, labels))


def to_json(given: Input, result: Result) -> str:
    problem, model = given.problem, given.problem._outline()
    record: dict[str, Any] = {
        "version": VERSION,
        "problem": {
            "source": given.name,
            "format": given.format,
            "n": problem.n,
            "form": problem._kind(),
            "constraints": model.row_count if problem._cases is None else 0,
            "maximize": model.maximize,
            "offset": model.offset,
        },
        "objective": result.objective,
        "bound": result.bound,
        # JSON has no infinity, which is the gap at an objective of zero.
        "bound_gap": None if result.gap == math.inf else result.gap,
        "reduced_to": result.reduced_to,
        "feasible": result.feasible,
        "violations": dict(
            zip(label_texts(list(result.violations)), result.violations.values(), strict=True)
        ),
        "conflict": None if result.conflict is None else label_texts(result.conflict),
        "best_known": problem.best_known,
        "gap": gap(problem, result),
        "status": result.status,
        "seconds": result.seconds,
        "seed": result.seed,
        "iterations": result.iterations,
        "method": result.method,
        "device": result.device,
        "structure": result.structure,
        "broken_penalties": result.broken_penalties,
        "statistics": result.statistics,
        "labels": list(map(_labels.to_json, result.labels)),
        "x": result.x.tolist(),
        "assignment": dict(zip(label_texts(result.labels), result.x.tolist(), strict=True)),
        "objectives": result.objectives.tolist(),
        "solutions": result.solutions.tolist(),
        "trace": result.trace,
        "bound_trace": result.bound_trace,
        "front": result.front and {"x": result.front.x.tolist(), "f": result.front.f.tolist()},
    }
    return json.dumps(record) + "\n"
