"""The work that a local cluster of one-thread workers does in a fixed time."""

import statistics

from distributed import Client, LocalCluster

import quboswarm as qs

SECONDS = 2
ROUNDS = 3


def main():
    problem = qs.instances.palubeckis(2000, 0.1, 1)

    def search(**options):
        qs.solve(problem, time_limit=0.3, device="cpu", **options)  # loads the package
        return [
            qs.solve(problem, time_limit=SECONDS, device="cpu", seed=seed, **options)
            for seed in range(ROUNDS)
        ]

    results = {"one thread, no cluster": search(threads=1)}
    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=1, **settings) as cluster, Client(cluster) as client:
        results["one worker"] = search(cluster=client)
        cluster.scale(2)
        client.wait_for_workers(2)
        results["two workers"] = search(cluster=client)

    work = {name: statistics.median(r.iterations for r in found) for name, found in results.items()}
    for name, found in results.items():
        late = 1000 * (max(result.seconds for result in found) - SECONDS)
        share = work[name] / work["one worker"]
        print(f"{name:<23} {share:.2f} × one worker's iterations, at most {late:.0f} ms late")


if __name__ == "__main__":
    main()
