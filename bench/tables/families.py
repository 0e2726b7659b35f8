"""Made problems, beside the peers."""

import numpy as np

import quboswarm as qs
from bench import peers
from bench.measure import Table, solve
from bench.problems import made


def run(settings):
    table = Table(
        "Made problems: the minimum found in a fifth of the peer's time",
        "family",
        "n",
        "peer's seconds",
        "best peer",
        "its objective",
        "quboswarm",
        "reaches it after",
    )
    for name, make in made.FAMILIES.items():
        case = peers.Case.of(qs.Problem(make(np.random.default_rng(2026))))
        n = case.problem.n
        sweeps = 1000 if case.bqm.num_interactions > 100 * n else 1e8 / n
        peer = peers.annealer(int(sweeps * settings.effort) + 1)
        seconds, (energy,) = peer.timed(case.bqm)
        winner = peers.ANNEALER
        if n <= 1500:  # its tabu search holds a dense matrix, and is far behind on the others
            _, (by_tabu,) = peers.tabu(seconds).timed(case.bqm)
            energy, winner = min((energy, winner), (by_tabu, peers.TABU))
        ours = solve(case.problem, time_limit=seconds / 5, seed=1)
        reached = [when for when, value in ours.trace if value <= energy + 1e-6]
        table.row(
            name,
            n,
            f"{seconds:.1f}",
            winner,
            f"{energy:.1f}",
            f"{ours.objective:.1f}",
            f"1/{seconds / reached[0]:.0f} of its time" if reached else "not reached",
        )
