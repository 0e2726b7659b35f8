"""Hard instances, on which a few seconds are often too few."""

from bench.measure import Table, best_known, load, solve


def run(settings):
    table = Table("Short of the best known after 3 s on one thread", "instance", "by seed")
    for name in ("p3000.1", "K2000", "G14", "G22", "G39"):
        best = best_known(name)
        runs = [
            solve(load(name), target=best, time_limit=3, seed=seed)
            for seed in range(max(1, round(5 * settings.effort)))
        ]
        table.row(name, ", ".join(f"{abs(best - run.objective):.0f}" for run in runs))
