"""On hard problems, the default search beside the best single heuristic at its best fixed setting.

A setting is a heuristic, the work of each of its runs, and whether runs may start from elite
solutions. Short trials choose it, and other seeds then measure it, so that it has no lucky edge.
"""

import math
from contextlib import contextmanager
from functools import partial
from itertools import product
from statistics import fmean, median

import numpy as np

import quboswarm as qs
from bench.measure import Table, load, on_cores, our_trials, solve
from bench.problems import made, penalties
from bench.tables.ablation import leaving_out
from quboswarm import _core

HEURISTICS = ("tabu", "anneal", "bifurcation", "weighting", "exchange", "displace", "multilevel")
# The target is what the default search reaches in this time, as a median.
SECONDS = 0.4
RUN_SECONDS = (0.004, 0.03, 0.2)


def drawn(make):
    return lambda: make(np.random.default_rng(1))


def dense_glass(n=1500):
    return qs.Problem.ising(np.zeros(n), np.triu(np.random.default_rng(1).normal(size=(n, n)), 1))


def bare(make):
    def problem():
        model = make()
        return qs.Problem(model.q, offset=model.offset)

    return problem


CASES = {
    "K2000": partial(load, "K2000"),
    "G22": partial(load, "G22"),
    "G63": partial(load, "G63"),
    "dense Gaussian glass": dense_glass,
    "3-D Gaussian glass": lambda: qs.Problem(
        made.lattice(np.random.default_rng(1), 14, gaussian=True)
    ),
    "communities": bare(drawn(penalties.communities)),
    "clique": bare(drawn(penalties.clique)),
    "route choice": bare(drawn(penalties.route_choice)),
    "factoring": bare(penalties.factoring),
}


@contextmanager
def fixed_at(heuristic, run_seconds, from_elite):
    parts = [other for other in HEURISTICS if other != heuristic] + ["elites"] * (not from_elite)
    usual = {name: (low, high) for name, low, high, *_ in _core.parameters()}
    # A heuristic for constraints can't start before they are detected.
    changed = {"fixed_task": 1e9 * run_seconds, "detection_delay": 0}
    for name, value in changed.items():
        _core.set_parameter(name, value, value)
    try:
        with leaving_out(*parts, "semidefinite"):
            yield
    finally:
        for name in changed:
            _core.set_parameter(name, *usual[name])


def best_setting(problem, heuristics, target):
    """Successive halving: each round gives the best third three times the trials."""
    found = {setting: [] for setting in product(heuristics, RUN_SECONDS, (False, True))}

    def rank(setting):
        results = found[setting]
        hits = sum(result.status == "target" for result in results)
        miss = fmean(abs(result.objective - target) for result in results)
        return -hits / sum(result.seconds for result in results), miss

    trials = 2
    while len(found) > 1:
        for setting, own in found.items():
            seeds = range(1000 + len(own), 1000 + trials)
            with fixed_at(*setting):
                own += [solve(problem, target=target, time_limit=SECONDS, seed=k) for k in seeds]
        kept = sorted(found, key=rank)[: math.ceil(len(found) / 3)]
        found = {setting: found[setting] for setting in kept}
        trials *= 3
    return next(iter(found))


def measure(seconds, name):
    problem = CASES[name]()
    results = [solve(problem, time_limit=SECONDS, seed=seed) for seed in range(100, 107)]
    target = median(result.objective for result in results)
    heuristics = [each for each in HEURISTICS if each in results[0].statistics]
    setting = best_setting(problem, heuristics, target)
    default = our_trials(lambda: problem, target, seconds, 10 * SECONDS)
    with fixed_at(*setting):
        return target, default, setting, our_trials(lambda: problem, target, seconds, 10 * SECONDS)


def run(settings):
    columns = ("problem", "target", "default", "best fixed setting", "its time", "ratio")
    table = Table("Time to target", *columns)
    found = on_cores(settings.jobs, partial(measure, 10 * settings.effort), CASES)
    for name, (target, default, setting, fixed) in zip(CASES, found, strict=True):
        heuristic, run_seconds, from_elite = setting
        words = f"{heuristic}, runs of {1000 * run_seconds:g} ms{', from elites' * from_elite}"
        ratio = f"{'' if fixed.sure else '< '}{default.seconds / fixed.seconds:.1f}"
        table.row(name, f"{target:,.10g}", default, words, fixed, ratio)
