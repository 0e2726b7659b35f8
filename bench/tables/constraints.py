"""Public models with rows, and the cost of building a large one."""

import csv
import time
import warnings
from collections import defaultdict
from statistics import mean

import numpy as np
import scipy.sparse

import quboswarm as qs
from bench.measure import Table, data_folder, in_new_process, peak_bytes, solve

SETS = (
    "quadratic-knapsack",
    "portfolio",
    "qplib-rows",
    "knapsacks",
    "assignment",
    "miplib3",
    "qoblib-mixed",
)
WORST = 10


def gap(row, seconds, seed):
    """In percent of the best known value, or absolute where that is zero."""
    best, maximize = float(row["best_value"]), row["sense"] == "max"
    problem = qs.read(data_folder() / "public" / row["file"], maximize=maximize)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        result = solve(problem, target=best, time_limit=seconds, seed=seed)
    excess = max((best - result.objective) * (1 if maximize else -1), 0)
    return min(100 * excess / abs(best) if best else excess, WORST) if result.feasible else WORST


def build(entries):
    rng, n = np.random.default_rng(0), entries // 10
    places = np.repeat(np.arange(n), 10), rng.integers(n, size=entries)
    rows = scipy.sparse.csr_array((rng.integers(1, 9, entries), places), (n, n))
    began = time.perf_counter()
    problem = qs.Problem(None, linear=-rng.random(n), constraints=(rows, -np.inf, 20))
    built, peak = time.perf_counter() - began, peak_bytes()
    result = solve(problem, time_limit=5, seed=1)
    return f"{built:.3f} s", f"{peak / 2**20:.0f} MiB", f"{result.trace[0][0]:.2f} s"


def run(settings):
    sets = defaultdict(list)
    with (data_folder() / "public/index.csv").open() as lines:
        for row in csv.DictReader(lines):
            if row["file"].endswith((".lp.gz", ".mps.gz", ".opb.gz")):
                sets[row["set"]].append(row)
    table = Table(
        "Models with rows, after 2 s", "set", "models", "at the best known value", "mean % above it"
    )
    for name in SETS:
        gaps = [gap(row, 2 * settings.effort, seed=1) for row in sets[name]]
        table.row(name, len(gaps), gaps.count(0), f"{mean(gaps):.2f}")

    table = Table(
        "Packing models", "row entries", "building", "peak memory", "first feasible answer"
    )
    for entries in (100_000, 1_000_000):
        table.row(f"{entries:,}", *in_new_process(build, entries))
