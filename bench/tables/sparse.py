"""Sparse problems with and without the exact reductions."""

import networkx as nx
import numpy as np

import quboswarm as qs
from bench.measure import Table, load, solve
from bench.tables.ablation import leaving_out


def weighted_cut(graph, draw):
    nx.set_edge_attributes(graph, dict(zip(graph.edges, draw(graph.size()), strict=True)), "weight")
    return qs.Problem.maxcut(graph)


def run(settings):
    rng = np.random.default_rng(2026)
    near_tree = nx.gnm_random_graph(50_000, 60_000, 1)
    scale_free = nx.barabasi_albert_graph(20_000, 2, 1)
    cases = {
        "nearly a tree": weighted_cut(near_tree, lambda m: rng.integers(-100, 101, m)),
        "scale-free": weighted_cut(scale_free, lambda m: rng.integers(1, 100, m)),
        "G55": load("G55"),
        "G70": load("G70"),
    }
    seconds = 2 * settings.effort
    table = Table(f"Cuts after {seconds:g} s", "graph", "vertices", "left", "cut", "not reduced")
    for name, problem in cases.items():
        result = solve(problem, time_limit=seconds, seed=1)
        with leaving_out("reduce"):
            whole = solve(problem, time_limit=seconds, seed=1)
        figures = (problem.n, result.reduced_to or problem.n, result.objective, whole.objective)
        table.row(name, *(f"{figure:,.0f}" for figure in figures))
