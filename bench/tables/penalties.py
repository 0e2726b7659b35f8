"""Penalty models from the bare matrix, beside tabu search."""

from statistics import mean

import numpy as np

import quboswarm as qs
from bench import peers
from bench.measure import Table, best_known, catalogue, solve
from bench.problems import penalties


def penalty_cases(rng):
    """Each model, with the seconds that it gets."""
    for name in ("nug20", "nug30", "tai20a", "kra30a"):
        yield name, penalties.read_qaplib(catalogue()[name]["file"], best_known(name)), 7
    for name in ("eil51", "berlin52"):
        yield name, penalties.read_tsplib(catalogue()[name]["file"], best_known(name)), 10
    yield "assignment, 40 × 40", penalties.linear_assignment(rng), 2
    real = penalties.linear_assignment(rng, penalty=1e6, real=True)
    yield "the same, real costs, penalty 1e6 times them", real, 2
    yield "4-colouring, 300 nodes", penalties.planted_colouring(rng), 2
    yield "portfolio, 5 of 36", penalties.portfolio(rng), 2
    yield "knapsack, 50 items", penalties.knapsack(rng), 2


def run(settings):
    table = Table(
        "Penalty models, shuffled",
        "model",
        "limit",
        "seeds that reach it",
        "mean time",
        "dwave tabu after 2 s",
    )
    rng = np.random.default_rng(2026)
    for name, model, limit in penalty_cases(rng):
        case = peers.Case.of(qs.Problem(model.shuffled(rng).q, offset=model.offset))
        target = model.optimum + 1e-4
        seeds = range(max(1, round(5 * settings.effort)))
        runs = [solve(case.problem, target=target, time_limit=limit, seed=seed) for seed in seeds]
        _, (energy,) = peers.tabu(2 * min(settings.effort, 1)).timed(case.bqm, target=target)
        gap = max(energy - model.optimum, 0)
        table.row(
            name,
            f"{limit} s",
            f"{sum(run.status == 'target' for run in runs)} of {len(runs)}",
            f"{mean(run.seconds for run in runs):.2g} s",
            f"{gap / abs(model.optimum):.1%} above" if model.optimum else f"{gap:.0f} conflicts",
        )
