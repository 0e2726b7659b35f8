"""The work that one-thread workers do in a fixed time, beside that of threads in one process."""

import dask
from distributed import Client, LocalCluster

import quboswarm as qs

SECONDS = 5
# On a small machine, Dask's monitoring of itself takes a tenth of the time from the workers.
QUIET = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.interval": "5s",
}


def run(_settings):
    problem = qs.instances.palubeckis(2000, 0.1, 1)

    def search(**options):
        qs.solve(problem, iterations=2, device="cpu", **options)  # for workers to load the package
        return qs.solve(problem, time_limit=SECONDS, device="cpu", seed=1, **options)

    threads = [search(threads=1), search(threads=2)]
    dask.config.set(QUIET)
    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=1, **settings) as cluster, Client(cluster) as client:
        workers = [search(cluster=client)]
        cluster.scale(2)
        client.wait_for_workers(2)
        workers.append(search(cluster=client))

    for name, more, fewer in (
        ("two workers / one worker", workers[1], workers[0]),
        ("two threads / one thread", threads[1], threads[0]),
        ("one worker / one thread", workers[0], threads[0]),
    ):
        print(f"iterations of {name:<25} {more.iterations / fewer.iterations:.2f}")
    late = max(result.seconds for result in workers) - SECONDS
    print(f"past the time limit by at most {1000 * late:.0f} ms")
