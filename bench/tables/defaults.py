"""What a call with no options reaches."""

import quboswarm as qs
from bench.measure import Table, load


def run(settings):
    table = Table(
        "`solve(Q)` alone on the gka instances",
        "n up to",
        "runs",
        "best known reached",
        "longest run",
    )
    problems = [load(name) for name in qs.instances.names() if name.startswith("gka")]
    for low, high in ((0, 100), (100, 200), (200, 500)):
        runs = [
            (qs.solve(problem, seed=seed), problem.best_known)
            for problem in problems
            if low < problem.n <= high
            for seed in range(max(1, round(20 * settings.effort)))
        ]
        reached = sum(result.objective == best for result, best in runs)
        longest = max(result.seconds for result, _ in runs)
        table.row(high, len(runs), reached, f"{1000 * longest:.0f} ms")
