"""One call of the compiled search, in this process."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Real
from time import perf_counter
from typing import Any, NamedTuple, NoReturn

import numpy as np

from quboswarm import _core
from quboswarm._log import Log
from quboswarm._model import _solutions
from quboswarm._permutation import PermutationProblem
from quboswarm._problem import Problem
from quboswarm._result import Front, Progress, Result, Values
from quboswarm._warnings import warn

Callback = Callable[[Progress], object]


class Options(NamedTuple):
    """The options, in the order of `_core.OPTIONS`, and then the fixed variables."""

    method: str
    time_limit: float | None
    target: float | None
    iterations: int | None
    particles: int | None
    seed: int | None
    solutions: int
    threads: int | None
    device: str
    gap: float | None
    fixed: Sequence[tuple[int, float]] = ()


class Request(NamedTuple):
    """The first arguments of a search."""

    problem: Problem
    options: Options
    starts: Values | None
    callback: Callback | None


def warn_caller(note: str) -> None:
    warn(note, RuntimeWarning)


def is_time_limit(limit: Any) -> bool:
    """Whether it is a good one, above zero. A bad one goes on as it is, for the core to name."""
    is_number = isinstance(limit, (float, int, Real)) and not isinstance(limit, bool)
    return is_number and (0 < limit <= sys.float_info.max or limit == math.inf)


def search(
    problem: Problem,
    options: Options,
    starts: Values | None,
    callback: Callback | None,
    began: float,
    log: Log | None = None,
    tell: Callable[[str], None] = warn_caller,
    without: Sequence[str] = (),
) -> Result:
    """Times count from `began`, a `perf_counter`. `without` is for measuring each part's worth."""
    spent = perf_counter() - began
    found = make_call(problem, options, starts, callback, spent, log, without).solve()
    result = result_of(found, problem, spent)
    # In a list, so that no frame of the traceback still holds the exception once it is raised.
    raised = [error for error in [found.take_raised()] if error is not None]
    for note in found.warnings:
        tell(note)
    if raised:
        raise_with(raised.pop(), result)
    return result


def make_call(
    problem: Problem,
    options: Options,
    starts: Values | None,
    callback: Callback | None,
    spent: float,
    log: Log | None = None,
    without: Sequence[str] = (),
) -> _core.Call:
    """The seconds that were `spent` so far count toward the time limit."""
    limit = options.time_limit
    if limit is not None and is_time_limit(limit):
        options = options._replace(time_limit=max(limit - spent, 0.0))
    report = None if callback is None else _reporter(callback, spent)
    return _core.Call(problem._model, options, starts, options.fixed, report, log, without)


def result_of(found: _core.Found, problem: Problem, spent: float) -> Result:
    front = found.front
    # By position, which the shortest solves notice.
    return Result(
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
        found.statistics,
        [(spent + when, bound) for when, bound in found.bound_trace],
        problem._named_rows(found.conflict),
    )


def without_searching(problem: Problem, options: Options, starts: Values | None) -> Result:
    """Checks the options, draws the seed, and gives an answer at once."""
    if options.time_limit is None or is_time_limit(options.time_limit):
        options = options._replace(time_limit=0.0)
    result = search(problem, options._replace(device="cpu"), starts, None, perf_counter())
    # What it did before it saw the limit must not use up a later search's iterations.
    return replace(result, iterations=0)


def request_for(
    problem: Problem, options: Options, initial: Any, fixed: Any, callback: Callback | None
) -> Request:
    """Puts a solve in terms of the search's variables: a discrete model's bits, or places."""
    starts = None if initial is None else problem._solutions(initial, "initial", partial=True)
    if fixed is not None:
        held = _solutions.as_fixed(fixed, problem._labels, problem._domains())
        options = options._replace(fixed=held)
    if isinstance(problem, PermutationProblem) and problem.is_large:
        return _permutation_request(problem, options, starts, callback)
    cases = problem._cases
    if cases is None:
        return Request(problem, options, starts, callback)

    # It starts feasible, and so its answers are.
    starts = (
        np.zeros((1, problem.n), np.int64)
        if starts is None
        else np.nan_to_num(starts).astype(np.int64)
    )
    for i, case in options.fixed:
        starts[:, i] = case
    bits = [(int(cases.starts[i]) + int(case), 1) for i, case in options.fixed]
    return Request(
        Problem._wrap(problem._model),
        options._replace(fixed=bits),
        cases.to_bits(starts),
        _decoding(callback, cases.from_bits),
    )


def _permutation_request(
    problem: PermutationProblem, options: Options, starts: Values | None, callback: Callback | None
) -> Request:
    """It starts feasible, and so its answers are, unless `fixed` forbids that start."""
    bits = np.zeros((1, problem.n), np.int8) if starts is None else starts.copy()
    for i, value in options.fixed:
        bits[:, i] = value
    places = problem.as_places(bits)
    if options.fixed or options.gap is not None:
        return Request(problem, options, problem.as_bits(places), callback)
    report = _decoding(callback, problem.as_bits)
    return Request(Problem._wrap(problem._outline()), options, places, report)


def _decoding(callback: Callback | None, decode: Callable[[Values], Values]) -> Callback | None:
    if callback is None:
        return None
    return lambda now: callback(
        Progress(*now)._with(now.bound, lambda: decode(np.array([now.x]))[0])
    )


def decoded(result: Result, problem: Problem) -> Result:
    """Puts the result of a request in terms of the problem's variables."""
    if problem._cases is not None:
        solutions = problem._cases.from_bits(result.solutions)
    elif isinstance(problem, PermutationProblem) and len(result.labels) < problem.n:
        solutions = problem.as_bits(result.solutions)
    else:
        return result
    return replace(result, solutions=solutions, labels=problem.labels)


def raise_with(raised: BaseException, result: Result | Front) -> NoReturn:
    """Raises what ended a search. Ctrl-C carries the result."""
    if isinstance(raised, KeyboardInterrupt):
        raised.result = result  # type: ignore[attr-defined]
    try:
        raise raised
    finally:
        # The traceback holds this frame, and a cycle would keep the problem alive.
        del raised


def _reporter(callback: Callback, spent: float) -> Callable[[_core.Progress], bool]:
    def report(now: _core.Progress) -> bool:
        counts = Progress(now.objective, spent + now.seconds, now.iterations)
        return bool(callback(counts._with(now.bound, now.x)))

    return report
