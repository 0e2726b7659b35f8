"""Large cuts, beside the annealer."""

import numpy as np

from bench import peers, plots
from bench.measure import Table, best_known, load, solve


def run(settings):
    table = Table(
        "Large cuts: edges short of the best known, in the annealer's time for 2e8 spin updates",
        "instance",
        "seconds",
        "quboswarm",
        "annealer",
    )
    curves, totals = {}, np.zeros(2)
    for name in ("G55", "G70", "G81"):
        case, best = peers.Case.of(load(name)), best_known(name)
        theirs = []
        for updates in (2e5, 2e6, 2e7, 2e8):
            peer = peers.annealer(int(updates * min(settings.effort, 1) / case.problem.n) + 1)
            seconds, energies = peer.timed(case.bqm)
            theirs.append((seconds, best + energies[0]))
        ours = solve(case.problem, time_limit=seconds, seed=1)
        gaps = best - ours.objective, theirs[-1][1]
        table.row(name, f"{seconds:.1f}", *(f"{gap:.0f}" for gap in gaps))
        totals += gaps
        trace = [(when, best - cut) for when, cut in [*ours.trace, (seconds, ours.objective)]]
        curves[name] = {"quboswarm": trace, peers.ANNEALER: theirs}
    table.row("total", "", *(f"**{total:.0f}**" for total in totals))
    plots.quality_against_time(curves, settings.plots / "quality_against_time.png")
