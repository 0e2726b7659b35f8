"""Large problems, and two threads against one."""

import statistics
import time

import numpy as np

import quboswarm as qs
from bench.measure import (
    Table,
    in_new_process,
    load,
    peak_bytes,
    solve,
)
from bench.problems import made


def _large_run(n):
    q = made.random_sparse(np.random.default_rng(1), n)
    began = time.perf_counter()
    problem = qs.Problem(q)
    built = time.perf_counter() - began
    result = solve(problem, 2, iterations=40, seed=1)
    peak = peak_bytes() / 2**20
    hurried = qs.solve(qs.Problem(q), time_limit=1)
    return (
        f"{built:.2f} s",
        f"{result.seconds:.2f} s",
        f"{result.objective / n:.4f}, {result.status}",
        f"{peak:.0f} MiB",
        f"{hurried.objective / n:.4f} after {hurried.seconds:.3f} s",
    )


def run(settings):
    table = Table(
        "Three real entries for each variable, on two threads",
        "n",
        "building",
        "40 iterations",
        "objective / n",
        "peak memory",
        "a first solve of 1 s",
    )
    for n in (100_000, 1_000_000):
        table.row(f"{n:,}", *in_new_process(_large_run, n))

    table = Table("Work of two threads / one", "instance", "median of 5")
    for name in ("gka5f", "G22", "G55"):
        iterations = solve(load(name), time_limit=settings.effort).iterations
        seconds = [
            [solve(load(name), k, iterations=iterations, seed=seed).seconds for k in (1, 2)]
            for seed in range(5)
        ]
        table.row(name, f"{statistics.median(one / two for one, two in seconds):.2f}")
