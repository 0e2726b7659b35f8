"""The sections of the comparison in which no peer runs."""

import multiprocessing
import os
import statistics
import time
from pathlib import Path
from unittest import mock

import numpy as np

import made_problems
import penalty_models
import quboswarm as qs
from measure import Table, best_known, catalogue, load, our_trials, solve


def defaults(settings):
    table = Table(
        "`solve(Q)` alone on the gka instances",
        "n up to",
        "runs",
        "best known reached",
        "longest run",
    )
    problems = [load(name) for name in qs.instances.names() if name.startswith("gka")]
    for low, high in ((0, 100), (100, 200), (200, 500)):
        runs = [
            (qs.solve(problem, seed=seed), problem.best_known)
            for problem in problems
            if low < problem.n <= high
            for seed in range(max(1, round(20 * settings.effort)))
        ]
        reached = sum(result.objective == best for result, best in runs)
        longest = max(result.seconds for result, _ in runs)
        table.row(high, len(runs), reached, f"{1000 * longest:.0f} ms")


def records(settings):
    table = Table(
        "Hard instances, on two threads", "instance", "target", "limit", "seconds, by seed"
    )
    for name, target, limit in (("p3000.1", None, 10), ("G22", None, 20), ("K2000", 33_300, 60)):
        target = target or best_known(name)
        runs = [
            solve(load(name), 2, target=target, time_limit=limit, seed=seed)
            for seed in range(max(1, round(5 * settings.effort)))
        ]
        times = (f"{run.seconds:.2g}" if run.status == "target" else "missed" for run in runs)
        table.row(name, f"{target:.0f}", f"{limit} s", ", ".join(times))


def _large_run(n):
    """Runs in a process of its own, whose peak memory is then this problem's."""
    q = made_problems.random_sparse(np.random.default_rng(1), n)
    began = time.perf_counter()
    problem = qs.Problem(q)
    built = time.perf_counter() - began
    result = solve(problem, 2, iterations=40, seed=1)
    status = Path("/proc/self/status").read_text()
    peak = int(status.split("VmHWM:")[1].split()[0]) / 1024
    late = qs.solve(problem, time_limit=1).seconds - 1
    return (
        f"{built:.2f} s",
        f"{result.seconds:.2f} s",
        f"{result.objective / n:.4f}",
        f"{peak:.0f} MiB",
        f"{1000 * late:.0f} ms",
    )


def scaling(settings):
    table = Table(
        "Three real entries for each variable, on two threads",
        "n",
        "building",
        "40 iterations",
        "objective / n",
        "peak memory",
        "a 1 s limit is passed by",
    )
    for n in (100_000, 1_000_000):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            table.row(f"{n:,}", *pool.apply(_large_run, (n,)))

    table = Table("Work of two threads / one", "instance", "median of 5")
    for name in ("gka5f", "G22", "G55"):
        iterations = solve(load(name), time_limit=settings.effort).iterations
        seconds = [
            [solve(load(name), k, iterations=iterations, seed=seed).seconds for k in (1, 2)]
            for seed in range(5)
        ]
        table.row(name, f"{statistics.median(one / two for one, two in seconds):.2f}")


def ablation(settings):
    nug20 = penalty_models.read_qaplib(catalogue()["nug20"]["file"], best_known("nug20"))
    cases = {
        "gka5f": (load("gka5f"), best_known("gka5f"), 0.5),
        "G43": (load("G43"), best_known("G43"), 2),
        "G32": (load("G32"), best_known("G32"), 2),
        "K2000 to 33,250": (load("K2000"), 33_250, 5),
        "nug20": (qs.Problem(nug20.q, offset=nug20.offset), nug20.optimum, 1),
    }
    table = Table("Ablation: time to target", "without", *cases)
    for mover in ("nothing", "tabu", "anneal", "bifurcation", "follow", "feasible"):
        with mock.patch.dict(os.environ, QUBOSWARM_WITHOUT=mover):
            trials = [our_trials(p, best, settings.effort * s) for p, best, s in cases.values()]
        table.row(mover, *trials)
