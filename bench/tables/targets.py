"""Time to the best known value, beside the peers."""

from statistics import geometric_mean

from bench import peers, plots
from bench.measure import Table, best_known, load, our_trials, peer_trials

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


def run(settings):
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
