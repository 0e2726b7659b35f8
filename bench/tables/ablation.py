"""Time to target with one part of the search left out, on a problem that the part is for."""

from functools import partial
from unittest import mock

import networkx as nx
import numpy as np

import quboswarm as qs
from bench.measure import (
    Table,
    best_known,
    catalogue,
    load,
    load_public,
    on_cores,
    our_trials,
    solve,
)
from bench.problems import penalties


def leaving_out(*parts):
    return mock.patch("quboswarm._solve.search", partial(qs._search.search, without=parts))


def instance(name, short=0):
    return load(name), best_known(name) - short


def near(name, factor):
    problem, best = load_public(name)
    return problem, factor * best


def bare(model):
    return qs.Problem(model.q, offset=model.offset), model.optimum + 1e-4


def published(read, name):
    return bare(read(catalogue()[name]["file"], best_known(name)))


def bisection(n=1000):
    graph = nx.random_geometric_graph(n, (3 / n) ** 0.5, seed=1)
    problem = qs.Problem(nx.laplacian_matrix(graph), constraints=(np.ones(n), n // 2, n // 2))
    return problem, solve(problem, iterations=200, seed=99).objective


def subset_sum(n=40):
    rng = np.random.default_rng(1)
    weights = rng.integers(1, 10**9, n)
    total = weights @ rng.integers(2, size=n)
    return qs.Problem(None, linear=np.zeros(n), constraints=(weights, total, total)), 0


CASES = {
    "tabu": ("gka5f", partial(instance, "gka5f")),
    "anneal": ("G43", partial(instance, "G43")),
    "bifurcation": ("p3000.1", partial(instance, "p3000.1")),
    "follow": ("G43", partial(instance, "G43")),
    "merge": ("G32", partial(instance, "G32")),
    "polish": ("G1", partial(instance, "G1")),
    "reduce": ("G70, to within 5", partial(instance, "G70", 5)),
    "lift": ("nug20 as a matrix", partial(published, penalties.read_qaplib, "nug20")),
    "swap": ("nug20 as a matrix", partial(published, penalties.read_qaplib, "nug20")),
    "route": ("berlin52 as a matrix", partial(published, penalties.read_tsplib, "berlin52")),
    "weighting": ("p0282", partial(load_public, "p0282.mps")),
    "exchange": ("e20200, to within 1%", partial(near, "e20200.lp", 1.01)),
    "meet": ("a subset sum", subset_sum),
    "displace": (
        "4-colouring",
        lambda: bare(penalties.planted_colouring(np.random.default_rng(1))),
    ),
    "multilevel": ("a bisection", bisection),
}


def measure(seconds, part):
    problem, target = CASES[part][1]()
    whole = our_trials(lambda: problem, target, seconds)
    with leaving_out(part):
        return whole, our_trials(lambda: problem, target, seconds)


def run(settings):
    table = Table("Time to target", "part", "on", "with it", "without")
    found = on_cores(settings.jobs, partial(measure, 8 * settings.effort), CASES)
    for (part, (name, _)), trials in zip(CASES.items(), found, strict=True):
        table.row(part, name, *trials)
