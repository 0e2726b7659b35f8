"""How the work to reach a target changes when one parameter is a third or three times its default.

Work is counted in iterations, so the machine's noise does not enter, but that of the seeds does.
The parameters of the semidefinite bound are measured by the seconds of a proof.
"""

import math
from functools import partial
from statistics import fmean, stdev

import networkx as nx
import numpy as np

import quboswarm as qs
from bench.measure import Table, on_cores, solve
from bench.tables.ablation import CASES
from bench.tables.proofs import bisection
from quboswarm import _core

FACTORS = (1 / 3, 3)
# A parameter is tried on the case of each part that its name starts with, or else on the general.
GENERAL = ("tabu", "anneal", "weighting", "swap")
PARTS = {
    "tabu": ("tabu",),
    "tabu_packing": ("packing",),
    "anneal": ("anneal",),
    "run_sweeps": ("anneal", "bifurcation"),
    "run_passes": ("weighting", "chain"),
    "bifurcation": ("bifurcation",),
    "detection": ("penalty_detection",),
    "presolve": ("qubo_presolve",),
    "most_left": ("qubo_presolve",),
    "polish": ("polish",),
    "weighting": ("weighting",),
    "relaxation": ("weighting", "highs"),
    "mip": ("highs",),
    "exchange": ("exchange",),
    "chain": ("chain",),
    "cover": ("cover",),
    "neighbourhood": ("lns",),
    "reoptimise": ("reoptimise",),
    "coordinate": ("coordinate",),
    "swap": ("swap",),
    "route": ("route",),
    "coarsest": ("multilevel",),
} | dict.fromkeys(
    ("cut", "row", "lbfgs", "separation", "enumeration", "most_plain", "proof"), ("proof",)
)


def packing():
    graph = nx.to_numpy_array(nx.gnp_random_graph(500, 0.1, seed=1))
    problem = qs.Problem(graph - np.eye(len(graph)))
    return problem, solve(problem, iterations=100, seed=10**6).objective


def varied_parameters():
    return [row for row in _core.parameters() if row[0] != "fixed_task"]


def parts_for(name):
    return PARTS.get(max((key for key in PARTS if name.startswith(key)), default=None), GENERAL)


def log_works(problem, target, seeds, most=10**5):
    results = (solve(problem, target=target, iterations=most, seed=seed) for seed in seeds)
    return [math.log(max(result.iterations, 1)) for result in results]


def log_proof_times(seeds):
    problems = (bisection(np.random.default_rng(seed), 100) for seed in seeds)
    return [math.log(solve(problem, gap=0, time_limit=10, seed=1).seconds) for problem in problems]


def measure(seconds, part):
    """For each parameter and factor, the log of each seed's work over the default's."""
    if part == "proof":
        seeds = range(max(round(4 * seconds), 4))
        return vary(part, partial(log_proof_times, seeds))
    problem, target = packing() if part == "packing" else CASES[part][1]()
    usual, spent = [], 0
    while spent < seconds or len(usual) < 4:
        result = solve(problem, target=target, iterations=10**5, seed=len(usual))
        usual.append(math.log(max(result.iterations, 1)))
        spent += result.seconds
    most = math.ceil(10 * math.exp(fmean(usual)))
    return vary(part, partial(log_works, problem, target, range(len(usual)), most))


def vary(part, log_works_now):
    usual, found = log_works_now(), {}
    for name, low, high, *_ in varied_parameters():
        if part not in parts_for(name):
            continue
        for factor in FACTORS:
            _core.set_parameter(name, factor * low, factor * high)
            works = log_works_now()
            found[name, factor] = [new - old for new, old in zip(works, usual, strict=True)]
        _core.set_parameter(name, low, high)
    return found


def run(settings):
    parts = list(dict.fromkeys(GENERAL + sum(PARTS.values(), ())))
    found = list(on_cores(settings.jobs, partial(measure, 2 * settings.effort), parts))
    title = "Work to target over the default's, with two standard errors"
    table = Table(title, "parameter", "default", "a third", "three times")
    for name, low, high, *_ in varied_parameters():
        cells = []
        for factor in FACTORS:
            cases = [each[name, factor] for each in found if (name, factor) in each]
            if not any(map(any, cases)):
                cells.append("changes none of its cases")
                continue
            ratio = math.exp(fmean(map(fmean, cases)))
            error = math.hypot(*(stdev(case) / math.sqrt(len(case)) for case in cases)) / len(cases)
            cells.append(f"{ratio:.2f} ± {2 * ratio * error:.2f}")
        table.row(name, f"{low:.3g}" if low == high else f"{low:g} to {high:g}", *cells)
