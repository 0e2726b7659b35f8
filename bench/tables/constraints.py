"""Public models with rows beside MIP solvers, and the cost of building a large one."""

import time
from functools import partial
from importlib.util import find_spec
from statistics import mean

import numpy as np
import scipy.sparse

import quboswarm as qs
from bench.measure import (
    Table,
    in_new_process,
    load_public,
    on_cores,
    peak_bytes,
    public_models,
    solve,
)
from bench.mip_peers import PEERS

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


def gap(solver, name, seconds):
    """In percent of the best known value, or absolute where that is zero."""
    problem, best = load_public(name)
    if solver == "quboswarm":
        x = solve(problem, target=best, time_limit=seconds, seed=1).x
    else:
        x = PEERS[solver][1](problem, seconds)
    if x is None or problem.violations(x := np.rint(x)):
        return WORST
    excess = max((problem.evaluate(x) - best) * (-1 if problem._outline().maximize else 1), 0)
    return min(100 * excess / abs(best) if best else excess, WORST)


def gaps_of(seconds, item):
    wanted, solver = item
    return [
        gap(solver, name, seconds)
        for name, row in public_models().items()
        if row["set"] == wanted and name.endswith((".lp", ".mps", ".opb"))
    ]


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
    solvers = ["quboswarm", *(name for name, (module, _) in PEERS.items() if find_spec(module))]
    seconds, items = 2 * settings.effort, [(name, solver) for name in SETS for solver in solvers]
    table = Table(f"Mean % above the best known after {seconds:g} s", "set", "models", *solvers)
    found = on_cores(settings.jobs, partial(gaps_of, seconds), items)
    for name in SETS:
        gaps = [next(found) for _ in solvers]
        table.row(name, len(gaps[0]), *(f"{mean(each):.2f} ({each.count(0)})" for each in gaps))

    table = Table(
        "Packing models", "row entries", "building", "peak memory", "first feasible answer"
    )
    for entries in (100_000, 1_000_000):
        table.row(f"{entries:,}", *in_new_process(build, entries))
