from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from math import inf
from time import perf_counter
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from quboswarm import _log
from quboswarm._model import _solutions
from quboswarm._model._variables import Kind, are_real, are_semi
from quboswarm._problem import Problem
from quboswarm._result import Progress, Result
from quboswarm._search import Callback, Options, decoded, request_for, search, warn_caller

if TYPE_CHECKING:
    from logging import Logger

_SILENCED_WARNINGS: ContextVar[tuple[str, ...]] = ContextVar("expected", default=())


def solve(
    problem: Any,
    method: str = "swarm",
    *,
    time_limit: float | None = None,
    target: float | None = None,
    gap: float | None = None,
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
    log: bool | Logger = False,
) -> Result:
    """Find the best solution of a `Problem`, or of anything that `Problem` takes.

    Args:
        method: "swarm"; "mopso", the paper's; or one heuristic: "tabu", "anneal", "bifurcation".
        time_limit: Seconds for the whole call. With no stopping rule, the search stops by itself.
        target: Stop at a feasible solution with this objective or better.
        gap: Work on the bound, and stop once `result.gap` is at most this. 0 asks for a proof.
        iterations: Stop after this much work. With a seed, the answer repeats.
        particles: How many tasks are under way at once; for "mopso", the size of the swarm.
        seed: From 0 to 2**64-1. None draws one, and the result records it.
        solutions: Keep this many of the best distinct solutions.
        initial: One solution or several, by position or by label, or an earlier `Result`, to
            start from. The answer is never worse than these. One by label may leave variables out.
        fixed: `{label: value}`, for variables that keep these values.
        threads: None takes the cores that this process may use.
        device: "auto", "cpu", "cuda" or "cuda:N".
        cluster: A dask.distributed Client, over whose workers the search is spread.
        callback: Is given the `Progress` so far, and returns True to stop.
        progress: Show a bar on standard error.
        log: True prints on standard error what presolve did, each new incumbent and bound, and a
            table of statistics. A `logging.Logger` gets the same lines, at the level INFO.

    Warns:
        RuntimeWarning: If the problem is unbounded, or the answer is not feasible, has fewer
            `solutions` than were asked for,
            or has a bound that no more work would bring within the `gap`.

    Raises:
        ValueError, TypeError: For bad input.
        RuntimeError: For a device that can't be used.
        KeyboardInterrupt: On Ctrl-C, with the best result so far as its `.result`.
    """
    began = perf_counter()
    check_callback(callback)
    write = _log.writer_for(log)
    if not isinstance(problem, Problem):
        problem = Problem(problem)
    options = Options(
        method, time_limit, target, iterations, particles, seed, solutions, threads, device, gap
    )
    run = search if cluster is None else _search_on(cluster)

    def solved(report: Callback | None) -> Result:
        request = request_for(problem, options, initial, fixed, report)
        try:
            return decoded(run(*request, began, write), problem)
        except KeyboardInterrupt as interrupt:
            if hasattr(interrupt, "result"):
                interrupt.result = decoded(interrupt.result, problem)
            raise

    if progress:
        from quboswarm._progress import progress_bar

        with progress_bar(time_limit, iterations) as show:

            def show_and_ask(now: Progress) -> object:
                show(now)
                return callback is not None and callback(now)

            result = solved(show_and_ask)
            # A short search may end before its first report.
            objective = result.objective if result.feasible else inf
            last = Progress(objective, result.seconds, result.iterations)
            show(last._with(result.bound, lambda: result.x))
    else:
        result = solved(callback)
    if note := shortcoming(problem, solutions, fixed, result):
        warn_caller(note)
    return result


def check_callback(callback: object) -> None:
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be callable, not {type(callback).__name__}")


def shortcoming(problem: Problem, solutions: int, fixed: Any, result: Result) -> str | None:
    """Says how a result falls short of what was asked for, if it does."""
    if "status" in _SILENCED_WARNINGS.get() and (result.violations or result.status == "unbounded"):
        return None
    if result.violations:
        proven = result.status == "infeasible"
        cause = (
            "the problem has no feasible solution" if proven else "no feasible solution was found"
        )
        return f"{cause}; the answer {result._breaches()}"
    if result.status == "unbounded":
        return "the problem is unbounded; the answer is only one feasible solution"
    found = len(result.objectives)
    if (
        found < (solutions or 1)
        and _ran_out(problem, fixed, result)
        and "shortfall" not in _SILENCED_WARNINGS.get()
    ):
        return (
            f"only {found} of the {solutions} solutions were found; a longer search may find more"
        )
    return None


@contextmanager
def expecting(what: Literal["shortfall", "status"]) -> Iterator[None]:
    """For a caller that asks for spare solutions, or that reports a bad status in its own way.

    A filter of warnings would not be thread-safe.
    """
    token = _SILENCED_WARNINGS.set((what,))
    try:
        yield
    finally:
        _SILENCED_WARNINGS.reset(token)


def _ran_out(problem: Problem, fixed: Any, result: Result) -> bool:
    """Whether the search ended for lack of time, and not of solutions."""
    lower, upper, kinds = problem._domains()
    values = (upper - lower) / np.where(kinds == Kind.SPIN, 2, 1) + 1 + are_semi(kinds)
    values[are_real(kinds) & (lower < upper)] = inf
    if fixed is not None:
        values[[i for i, _ in _solutions.as_fixed(fixed, problem._labels, problem._domains())]] = 1
    has_all = np.log(len(result.objectives) + 0.5) > np.log(values).sum()
    return result.status in ("time_limit", "iterations", "converged") and not has_all


def _search_on(client: Any) -> Callable[..., Result]:
    from quboswarm import _cluster

    return partial(_cluster.search, client)
