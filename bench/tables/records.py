"""Hard instances."""

from bench.measure import Table, best_known, load, solve


def run(settings):
    table = Table(
        "Hard instances, on two threads", "instance", "target", "limit", "seconds, by seed"
    )
    for name, target, limit in (("p3000.1", None, 10), ("G22", None, 20), ("K2000", 33_300, 60)):
        target = target or best_known(name)
        runs = [
            solve(load(name), 2, target=target, time_limit=limit, seed=seed)
            for seed in range(max(1, round(5 * settings.effort)))
        ]
        times = (f"{run.seconds:.2g}" if run.status == "target" else "missed" for run in runs)
        table.row(name, f"{target:.0f}", f"{limit} s", ", ".join(times))
