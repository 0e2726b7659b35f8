from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping, Sized
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from typing import Any, cast

from quboswarm import _core, _log
from quboswarm._batch import Job, Outcome, run_batch
from quboswarm._problem import Problem
from quboswarm._result import Result
from quboswarm._search import Options, decoded, request_for, warn_caller, without_searching
from quboswarm._solve import check_callback, shortcoming, solve

# Threads wait for each other at the end of a batch, and its problems are all in memory.
_PROBLEMS_PER_THREAD = 64
_MOST_COUPLINGS = 1 << 24


def solve_many(problems: Iterable[Any], **options: Any) -> list[Result]:
    """Solve each problem as `solve` would, and return the results in order.

    Args:
        problems: Any iterable of what `solve` takes, or an array of three dimensions.
        **options: Those of `solve`. They apply to each problem, a `time_limit` and a `seed` too.
            Whole problems are spread over the `threads`, or over the workers of a `cluster`.
            `progress` shows one bar. A `callback` may be called from any thread.

    Raises:
        ValueError, TypeError: For bad input, naming the problem's position.
        KeyboardInterrupt: On Ctrl-C. Like any other exception, it has the finished results as its
            `.results`, with None for a problem that a later one overtook.
    """
    if unknown := options.keys() - _defaults().keys():
        raise TypeError(f"solve_many() got an unexpected keyword argument {min(unknown)!r}")
    if isinstance(problems, str | bytes | Mapping) or not isinstance(problems, Iterable):
        raise TypeError(f"problems must be an iterable of problems, not {type(problems).__name__}")
    many = _Many(problems, _defaults() | options)
    try:
        many.run()
    except BaseException as error:
        error.results = many.results  # type: ignore[attr-defined]
        raise
    return cast("list[Result]", many.results)


@cache
def _defaults() -> dict[str, Any]:
    _, *options = inspect.signature(solve).parameters.values()
    return {option.name: option.default for option in options}


class _Many:
    def __init__(self, problems: Iterable[Any], given: dict[str, Any]) -> None:
        self._total = len(problems) if isinstance(problems, Sized) else None
        self._unread = iter(problems)
        self._read_count = 0
        self._given = given
        self._options = Options(*(given[name] for name in Options._fields[:-1]))
        self._log = _log.writer_for(given["log"])
        check_callback(given["callback"])
        # A bad option is no fault of the first problem.
        without_searching(Problem([[0]]), self._options, None)
        self._under_way: dict[int, Problem] = {}
        self._failures: list[Outcome] = []
        self._finished = 0
        self._show: Callable[[int], None] = lambda _: None
        self.results: list[Result | None] = []

    def run(self) -> None:
        with ExitStack() as stack:
            if self._given["progress"]:
                from quboswarm._progress import counting_bar

                self._show = stack.enter_context(counting_bar(self._total))
            if self._given["cluster"] is None:
                self._run_here()
            else:
                self._run_on(self._given["cluster"])
            self._show(self._finished)
        if self._failures:
            self._failures.sort(key=lambda failure: failure.position)
            position, _, _, error = self._failures.pop(0)
            raise _placed(cast("BaseException", error), position)

    def _run_here(self) -> None:
        threads = _core.thread_count(self._options.threads)
        while jobs := self._read(_PROBLEMS_PER_THREAD * threads, threads):
            run_batch(jobs, threads, self._log, self._report, self._deliver)

    def _run_on(self, client: Any) -> None:
        from quboswarm._cluster.batches import spread

        if self._given["callback"] is not None:
            raise ValueError("solve_many takes no callback with a cluster, which can't call it")
        for outcome in spread(client, self._read, self._log):
            self._deliver(outcome)
            self._report(0)

    def _read(self, most: int, threads: int) -> list[Job]:
        """Builds the next problems, and if they are large, stops at one for each thread."""
        jobs: list[Job] = []
        couplings = 0
        shared = self._options, self._given["initial"], self._given["fixed"]
        while not self._failures:
            position = self._read_count
            try:
                if (given := next(self._unread, self)) is self:
                    break
                problem = given if isinstance(given, Problem) else Problem(given)
                jobs.append(Job(position, request_for(problem, *shared, self._given["callback"])))
            except Exception as error:
                # Those before it are still solved, as an iterator can't give them again.
                self._failures.append(Outcome(position, error=error))
                break
            self._read_count += 1
            self._under_way[position] = problem
            couplings += problem._outline().coupling_count + problem.n
            if len(jobs) >= most or (couplings > _MOST_COUPLINGS and len(jobs) % threads == 0):
                break
        return jobs

    def _report(self, more: int) -> bool:
        self._show(self._finished + more)
        return False

    def _deliver(self, outcome: Outcome) -> None:
        position, result, notes, _ = outcome
        problem = self._under_way.pop(position)
        if result is None:
            self._failures.append(outcome)
            return
        result = decoded(result, problem)
        if result.labels is not problem.labels:
            # A cluster's worker knows neither the variables' names nor the constraints'.
            broken, conflict = (
                problem._named(result.violations),
                problem._named_rows(result.conflict),
            )
            result = replace(result, labels=problem.labels, violations=broken, conflict=conflict)
        self.results += [None] * (position + 1 - len(self.results))
        self.results[position] = result
        self._finished += 1
        lack = shortcoming(problem, self._options.solutions, self._given["fixed"], result)
        for note in filter(None, [*notes, lack]):
            warn_caller(f"problem {position}: {note}")


def _placed(error: BaseException, position: int) -> BaseException:
    """Puts the problem's position in an error's message."""
    if isinstance(error, Exception) and len(error.args) == 1 and isinstance(error.args[0], str):
        error.args = (f"problem {position}: {error.args[0]}",)
    return error
