"""One call of the compiled search, in this process."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Real
from time import perf_counter
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from quboswarm import _core
from quboswarm._objects._cases import Cases
from quboswarm._problem import Problem
from quboswarm._result import Front, Progress, Result

Callback = Callable[[Progress], object]


class Options(NamedTuple):
    """The plain options, in the order of `_core.OPTIONS`, and then the fixed variables."""

    method: str
    time_limit: float | None
    target: float | None
    iterations: int | None
    particles: int | None
    seed: int | None
    solutions: int
    threads: int | None
    device: str
    fixed: Sequence[tuple[int, int]] = ()


def warn_caller(note: str) -> None:
    """Points the warning at the line that called `solve`."""
    warnings.warn(note, RuntimeWarning, stacklevel=4)


def search(
    problem: Problem,
    options: Options,
    starts: NDArray[np.int64] | None,
    callback: Callback | None,
    began: float,
    warn: Callable[[str], None] = warn_caller,
    without: Sequence[str] = (),
) -> Result:
    """Times count from `began`, a `perf_counter`. `without` is for measuring each part's worth."""
    spent = perf_counter() - began
    plain: tuple[object, ...] = options
    limit = options.time_limit
    # A bad limit goes on as it is, for the compiled check to name.
    if isinstance(limit, (float, int, Real)) and not isinstance(limit, bool) and limit > 0:
        plain = (options.method, max(limit - spent, 0.0), *options[2:])
    report = None if callback is None else _reporter(callback, spent)
    found = _core.solve(problem._model, plain, starts, options.fixed, report, without)
    front = found.front
    # By position, which the shortest solves notice.
    result = Result(
        found.solutions,
        found.objectives,
        found.status,
        spent + found.seconds,
        [(spent + when, objective) for when, objective in found.trace],
        found.seed,
        found.iterations,
        found.method,
        found.device,
        found.structure,
        None if front is None else Front(front.x, front.f),
        problem._labels,
        problem._named(broken) if (broken := found.violations) else {},
        found.broken_penalties,
        found.bound,
        found.reduced_to,
    )
    for note in found.warnings:
        warn(note)
    if found.raised is not None:
        raise_with(found.raised, result)
    return result


def search_cases(
    run: Callable[..., Result],
    cases: Cases,
    problem: Problem,
    options: Options,
    starts: NDArray[np.int64] | None,
    *others: Any,
) -> Result:
    """Runs a search over a discrete model's bits. It starts feasible, and so its answers are."""
    starts = np.zeros((1, problem.n), np.int64) if starts is None else starts
    for i, case in options.fixed:
        starts[:, i] = case
    options = options._replace(
        fixed=[(int(cases.starts[i]) + case, 1) for i, case in options.fixed]
    )

    def decoded(result: Result) -> Result:
        return replace(result, solutions=cases.from_bits(result.solutions), labels=problem.labels)

    try:
        return decoded(run(Problem._wrap(problem._model), options, cases.to_bits(starts), *others))
    except KeyboardInterrupt as interrupt:
        if not hasattr(interrupt, "result"):
            raise
        raise_with(interrupt, decoded(interrupt.result))


def raise_with(raised: BaseException, result: Result) -> NoReturn:
    """Raises what ended a search. Ctrl-C carries the result."""
    if isinstance(raised, KeyboardInterrupt):
        raised.result = result  # type: ignore[attr-defined]
    raise raised


def _reporter(callback: Callback, spent: float) -> Callable[[float, float, int], bool]:
    return lambda objective, seconds, iterations: bool(
        callback(Progress(objective, spent + seconds, iterations))
    )
