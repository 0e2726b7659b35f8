from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from math import inf
from time import perf_counter
from typing import Any

from quboswarm._objects import _solutions
from quboswarm._problem import Problem
from quboswarm._result import Progress, Result
from quboswarm._search import Callback, Options, search, search_cases

_TELLS_SHORTFALL = ContextVar("tells_shortfall", default=True)


def solve(
    problem: Any,
    method: str = "swarm",
    *,
    time_limit: float | None = None,
    target: float | None = None,
    iterations: int | None = None,
    particles: int | None = None,
    seed: int | None = None,
    solutions: int = 1,
    initial: Any = None,
    fixed: Any = None,
    threads: int | None = None,
    device: str = "auto",
    cluster: Any = None,
    callback: Callback | None = None,
    progress: bool = False,
) -> Result:
    """Find the best solution of a `Problem`, or of anything that `Problem` takes.

    Args:
        method: "swarm"; "mopso", the paper's; or one mover: "tabu", "anneal", "bifurcation".
        time_limit: Seconds for the whole call. With no stopping rule, the search stops by itself.
        target: Stop at a feasible solution with this objective or better.
        iterations: Stop after this much work. With a seed, the answer repeats.
        particles: The size of the swarm.
        seed: From 0 to 2**64-1. None draws one, and the result records it.
        solutions: Keep this many of the best distinct solutions.
        initial: One solution or several, by position or by label, or an earlier `Result`, to
            start from. The answer is never worse than these.
        fixed: `{label: value}`, for variables that keep these values.
        threads: None takes the cores that this process may use.
        device: "auto", "cpu", "cuda" or "cuda:N".
        cluster: A dask.distributed Client, over whose workers the search is spread.
        callback: Is given the `Progress` so far, and returns True to stop.
        progress: Show a bar on standard error.

    Warns:
        RuntimeWarning: If the answer is not feasible, or has fewer `solutions` than were asked for.

    Raises:
        ValueError, TypeError: For bad input.
        RuntimeError: For a device that can't be used.
        KeyboardInterrupt: On Ctrl-C, with the best result so far as its `.result`.
    """
    began = perf_counter()
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be callable, not {type(callback).__name__}")
    if not isinstance(problem, Problem):
        problem = Problem(problem)
    starts = None if initial is None else problem._solutions(initial, "initial")
    held = () if fixed is None else _solutions.as_fixed(fixed, problem._labels, problem._domains())
    options = Options(
        method, time_limit, target, iterations, particles, seed, solutions, threads, device, held
    )
    run = search if cluster is None else _search_on(cluster)
    if problem._cases is not None:
        run = partial(search_cases, run, problem._cases)
    if progress:
        from quboswarm._progress import progress_bar

        with progress_bar(time_limit, iterations) as show:

            def show_and_ask(now: Progress) -> object:
                show(now)
                return callback is not None and callback(now)

            result = run(problem, options, starts, show_and_ask, began)
            # A short search may end before its first report.
            show(
                Progress(
                    result.objective if result.feasible else inf, result.seconds, result.iterations
                )
            )
    else:
        result = run(problem, options, starts, callback, began)
    if result.violations:
        proven = result.status == "infeasible"
        cause = (
            "the problem has no feasible solution" if proven else "no feasible solution was found"
        )
        warnings.warn(f"{cause}; the answer {result._breaches()}", RuntimeWarning, stacklevel=2)
    elif (
        solutions
        and len(result.objectives) < solutions
        and _ran_out(result)
        and _TELLS_SHORTFALL.get()
    ):
        note = f"only {len(result.objectives)} of the {solutions} solutions were found"
        warnings.warn(f"{note}; a longer search may find more", RuntimeWarning, stacklevel=2)
    return result


@contextmanager
def shortfall_expected() -> Iterator[None]:
    """For a caller that asks for spare solutions. A filter of warnings is not thread-safe."""
    token = _TELLS_SHORTFALL.set(False)
    try:
        yield
    finally:
        _TELLS_SHORTFALL.reset(token)


def _ran_out(result: Result) -> bool:
    """Whether the search ended for lack of time, and not of solutions."""
    has_all = len(result.objectives) >= 2 ** min(len(result.x), 64)
    return result.status in ("time_limit", "iterations", "converged") and not has_all


def _search_on(client: Any) -> Callable[..., Result]:
    from quboswarm import _cluster

    return partial(_cluster.search, client)
