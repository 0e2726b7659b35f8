"""Time to target with one part of the search left out, on a problem that the part is for."""

from collections import Counter, defaultdict
from functools import partial
from unittest import mock

import networkx as nx
import numpy as np
import scipy.sparse as sp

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
from bench.problems import penalties, structured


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


def colouring(n=300, colours=8, degree=24):
    """Edges join only nodes that differ modulo `colours`, so there is a colouring."""
    graph = nx.gnp_random_graph(n, degree / n / (1 - 1 / colours), seed=1)
    edges = [(u, v) for u, v in graph.edges if (u - v) % colours]
    rows = [({(u, c): 1 for c in range(colours)}, 1, 1) for u in range(n)]
    rows += [({(u, c): 1, (v, c): 1}, 0, 1) for u, v in edges for c in range(colours)]
    linear = {(u, c): 0 for u in range(n) for c in range(colours)}
    return qs.Problem(None, linear=linear, constraints=rows), 0


def by_specialist(make):
    problem, specialist = make(1)
    return problem, specialist()


def quadratic_cover(n=4000):
    """A dominating set of a geometric graph, in which neighbours that are both on cost or pay."""
    rng = np.random.default_rng(1)
    near = nx.adjacency_matrix(nx.random_geometric_graph(n, (3 / n) ** 0.5, seed=1))
    pairs = sp.triu(near, format="coo")
    pairs.data = rng.integers(-10, 30, pairs.nnz)
    rows = near + sp.eye_array(n), 1, np.inf
    problem = qs.Problem(pairs, linear=rng.integers(20, 70, n), constraints=rows)
    return problem, solve(problem, iterations=500, seed=99).objective


def job_shop():
    problem, _ = structured.job_shop(1, 10, 10)
    return problem, solve(problem, time_limit=1, seed=99).objective


def subset_sum(n=40):
    rng = np.random.default_rng(1)
    weights = rng.integers(1, 10**9, n)
    total = weights @ rng.integers(2, size=n)
    return qs.Problem(None, linear=np.zeros(n), constraints=(weights, total, total)), 0


CASES = {
    "tabu": ("gka5f", partial(instance, "gka5f")),
    "anneal": ("G43", partial(instance, "G43")),
    "bifurcation": ("p3000.1", partial(instance, "p3000.1")),
    "elites": ("G43", partial(instance, "G43")),
    "merge": ("G32", partial(instance, "G32")),
    "polish": ("G1", partial(instance, "G1")),
    "qubo_presolve": ("G70, to within 5", partial(instance, "G70", 5)),
    "penalty_detection": ("nug20 as a matrix", partial(published, penalties.read_qaplib, "nug20")),
    "swap": ("nug20 as a matrix", partial(published, penalties.read_qaplib, "nug20")),
    "route": ("berlin52 as a matrix", partial(published, penalties.read_tsplib, "berlin52")),
    "weighting": ("jeu_300_25_1", partial(load_public, "jeu_300_25_1.lp")),
    "exchange": ("e20200, to within 1%", partial(near, "e20200.lp", 1.01)),
    "chain": ("an ordering", partial(by_specialist, structured.ordering)),
    "cover": ("stn243", partial(load_public, "stn243.lp")),
    "lns": ("a quadratic cover", quadratic_cover),
    "meet": ("a subset sum", subset_sum),
    "displace": ("an 8-colouring", colouring),
    "multilevel": ("a bisection", bisection),
    "reoptimise": ("lam476_K10_r25", partial(near, "lam476_K10_r25.lp", 1.0001)),
    "coordinate": ("spar125-075-1", partial(near, "spar125-075-1.lp", 0.9999)),
    "highs_lns": ("a 10 × 10 job shop", job_shop),
    "highs": ("mod010", partial(load_public, "mod010.mps")),
}


def measure(seconds, part):
    problem, target = CASES[part][1]()
    totals = defaultdict(Counter)

    def count(result):
        for name, row in result.statistics.items():
            totals[name].update(seconds=row["seconds"], successes=row["successes"])

    with_it = our_trials(lambda: problem, target, seconds, seen=count)
    shares = [share_of(totals, part, key) for key in ("seconds", "successes")]
    with leaving_out(part):
        return with_it, our_trials(lambda: problem, target, seconds), *shares


def share_of(totals, part, key):
    """Some parts work within the heuristics, and have no statistics of their own."""
    if part not in totals:
        return ""
    return f"{totals[part][key] / sum(row[key] for row in totals.values()):.0%}"


def run(settings):
    columns = ("part", "on", "with it", "without", "its share of the time", "of the successes")
    table = Table("Time to target", *columns)
    found = on_cores(settings.jobs, partial(measure, 8 * settings.effort), CASES)
    for (part, (name, _)), cells in zip(CASES.items(), found, strict=True):
        table.row(part, name, *cells)
