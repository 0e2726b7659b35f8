"""One call of the compiled search, in this process."""

import warnings
from collections.abc import Callable, Sequence
from numbers import Real
from time import perf_counter
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from quboswarm import _core
from quboswarm._problem import Problem
from quboswarm._result import Front, Progress, Result

Callback = Callable[[Progress], object]


class Options(NamedTuple):
    """The plain options, in the order of `_core.OPTIONS`."""

    method: str
    time_limit: float | None
    target: float | None
    iterations: int | None
    particles: int | None
    seed: int | None
    solutions: int
    threads: int | None
    device: str


def warn_caller(note: str) -> None:
    """Points the warning at the line that called `solve`."""
    warnings.warn(note, RuntimeWarning, stacklevel=4)


def search(
    problem: Problem,
    options: Options,
    starts: NDArray[np.int8] | None,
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
    found = _core.solve(problem._model, plain, starts, report, without)
    front = found.front
    result = Result(
        solutions=found.solutions,
        objectives=found.objectives,
        status=found.status,
        seconds=spent + found.seconds,
        trace=[(spent + when, objective) for when, objective in found.trace],
        seed=found.seed,
        iterations=found.iterations,
        method=found.method,
        device=found.device,
        structure=found.structure,
        front=None if front is None else Front(front.x, front.f),
        labels=problem._labels,
    )
    for note in found.warnings:
        warn(note)
    if found.raised is not None:
        raise_with(found.raised, result)
    return result


def raise_with(raised: BaseException, result: Result) -> NoReturn:
    """Raises what ended a search. Ctrl-C carries the result."""
    if isinstance(raised, KeyboardInterrupt):
        raised.result = result  # type: ignore[attr-defined]
    raise raised


def _reporter(callback: Callback, spent: float) -> Callable[[float, float, int], bool]:
    return lambda objective, seconds, iterations: bool(
        callback(Progress(objective, spent + seconds, iterations))
    )
