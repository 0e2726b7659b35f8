"""Time to the best known value from the bare matrix, beside the best of the peers."""

import timeit
from functools import partial

import dimod
import scipy.sparse

from bench import peers, plots
from bench.measure import Table, best_known, load, mean_ratio, on_cores, our_trials, race, ratio

# For each instance: our seconds, and the sweep counts around the annealers' best.
SMALL, MEDIUM, LONG = (10, 30, 100, 300), (100, 300, 1000, 3000), (1000, 3000, 10_000)
TARGETS = {
    "QUBO": {
        "gka7d": (0.3, SMALL),
        "gka10b": (0.3, (3, *SMALL)),
        "gka5e": (0.3, (*SMALL, 1000)),
        "gka1f": (0.5, (30, *MEDIUM)),
        "gka4f": (1, MEDIUM),
        "gka5f": (1, MEDIUM),
        "bqp1000-1": (2, MEDIUM),
        "bqp1000-9": (2, MEDIUM),
    },
    "Max-Cut": {
        "G1": (2, (300, *LONG)),
        "G11": (2, LONG),
        "G43": (2, LONG),
        "G27": (8, (*LONG[1:], 30_000)),
    },
}


def to_dimod(q):
    if not scipy.sparse.issparse(q):
        return dimod.BQM(q, "BINARY")
    apart = q.row != q.col
    return dimod.BQM.from_numpy_vectors(
        q.diagonal(), (q.row[apart], q.col[apart], q.data[apart]), 0, "BINARY"
    )


def measure(effort, item):
    kind, name = item
    seconds, sweeps = TARGETS[kind][name]
    case = peers.Case.of(load(name))
    linear, (i, j, values), _ = case.bqm.to_numpy_vectors()
    q = scipy.sparse.coo_array((values, (i, j)), (len(linear),) * 2)
    q = (q + scipy.sparse.diags_array(linear)).tocoo()
    q = q.toarray() if kind == "QUBO" else q
    energy, budget = case.sense * best_known(name), seconds * effort
    ours = our_trials(lambda: q, energy, budget)
    setup = min(timeit.repeat(lambda: to_dimod(q), number=1, repeat=5))
    rivals = peers.installed(sweeps, budget / 2)
    return {"quboswarm": ours} | race(rivals, to_dimod(q), energy, 30 * budget, setup)


def run(settings):
    items = [(kind, name) for kind, instances in TARGETS.items() for name in instances]
    # The longest first, so that the cores finish together.
    found = list(on_cores(settings.jobs, partial(measure, settings.effort), items[::-1]))[::-1]
    results = dict(zip((name for _, name in items), found, strict=True))
    for kind, instances in TARGETS.items():
        table = Table(
            f"{kind}: time to target", "instance", "quboswarm", "best peer", "its time", "ratio"
        )
        races = []
        for name in instances:
            (_, ours), (peer, theirs), *_ = results[name].items()
            races.append((theirs, ours))
            table.row(name, ours, f"{peer}, {theirs.setting}", theirs, ratio(theirs, ours))
        table.row("geometric mean", "", "", "", mean_ratio(races))
    plots.time_to_target(results, settings.plots / "time_to_target.png")
