"""The sections of the comparison in which peers run."""

from statistics import geometric_mean, mean

import numpy as np

import made_problems
import peers
import penalty_models
import plots
import quboswarm as qs
from measure import Table, best_known, catalogue, load, our_trials, peer_trials, solve

# For each instance: the seconds for each setting, and the sweep counts around the annealer's best.
SMALL, MEDIUM, LONG = (10, 30, 100, 300), (100, 300, 1000, 3000), (1000, 3000, 10_000)
TARGETS = {
    "QUBO": {
        "gka7d": (0.2, SMALL),
        "gka10b": (0.2, (3, *SMALL)),
        "gka5e": (0.3, (*SMALL, 1000)),
        "gka1f": (0.5, (30, *MEDIUM)),
        "gka4f": (1, MEDIUM),
        "gka5f": (1, MEDIUM),
        "bqp1000-1": (2, MEDIUM),
        "bqp1000-9": (2, MEDIUM),
    },
    "Max-Cut": {
        "G1": (2, LONG),
        "G11": (2, LONG),
        "G43": (4, LONG),
        "G27": (8, (*LONG[1:], 30_000)),
    },
}


def targets(settings):
    drawn = {}
    for kind, instances in TARGETS.items():
        table = Table(
            f"{kind}: time to target",
            "instance",
            "quboswarm",
            "dwave-samplers",
            "its best setting",
            "ratio",
            "other peers",
        )
        ratios = []
        for name, (seconds, sweeps) in instances.items():
            case, budget = peers.Case.of(load(name)), seconds * settings.effort
            best = {"quboswarm": our_trials(case.problem, best_known(name), budget)}
            for peer in peers.installed(sweeps, budget):
                trials = peer_trials(peer, case, best_known(name), budget)
                best[peer.name] = min(best.get(peer.name, trials), trials, key=rank)
            dwave = min((peers.ANNEALER, peers.TABU), key=lambda peer: rank(best[peer]))
            ratios.append(best[dwave].seconds / best["quboswarm"].seconds)
            table.row(
                name,
                f"{best['quboswarm']} ({best['quboswarm'].successes})",
                f"{best[dwave]} ({best[dwave].successes})",
                best[dwave].setting if dwave == peers.ANNEALER else "tabu",
                f"{'' if best[dwave].successes else '> '}{ratios[-1]:.0f}",
                ", ".join(f"{peer} {best[peer]}" for peer in list(best)[3:]),
            )
            drawn[name] = best
        table.row("geometric mean", "", "", "", f"**{geometric_mean(ratios):.0f}**", "")
    plots.time_to_target(drawn, settings.plots / "time_to_target.png")


def rank(trials):
    return trials.successes == 0, trials.seconds


def large_cuts(settings):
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


def families(settings):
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
    for name, make in made_problems.FAMILIES.items():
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


def penalty_cases(rng):
    """Each model, with the seconds that it gets and the share above its optimum that counts."""
    for name in ("nug20", "nug30", "tai20a", "kra30a"):
        yield name, penalty_models.read_qaplib(catalogue()[name]["file"], best_known(name)), 7, 0
    for name in ("eil51", "berlin52"):
        model = penalty_models.read_tsplib(catalogue()[name]["file"], best_known(name))
        yield f"{name}, within 3%", model, 10, 0.03
    yield "assignment, 40 × 40", penalty_models.linear_assignment(rng), 2, 0
    real = penalty_models.linear_assignment(rng, penalty=1e6, real=True)
    yield "the same, real costs, penalty 1e6 times them", real, 2, 0
    yield "4-colouring, 300 nodes", penalty_models.planted_colouring(rng), 2, 0
    yield "portfolio, 5 of 36", penalty_models.portfolio(rng), 2, 0
    yield "knapsack, 50 items", penalty_models.knapsack(rng), 2, 0


def penalties(settings):
    table = Table(
        "Penalty models, shuffled",
        "model",
        "limit",
        "seeds that reach it",
        "mean time",
        "dwave tabu after 2 s",
    )
    rng = np.random.default_rng(2026)
    for name, model, limit, share in penalty_cases(rng):
        case = peers.Case.of(qs.Problem(model.shuffled(rng).q, offset=model.offset))
        target = model.optimum + share * abs(model.optimum) + 1e-4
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
