"""Searches on a real cluster of worker processes."""

import json
import logging
import os
import signal
import time
from itertools import pairwise

import dimod
import distributed
import numpy as np
import pytest

import quboswarm as qs
from quboswarm._cluster import coordinator, rounds
from quboswarm._cluster.workers import Workers
from quboswarm.cli import main

HARD = qs.instances.palubeckis(1000, 0.1, 1)


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address=None,
        silence_logs=logging.CRITICAL,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )


@pytest.fixture(scope="module")
def shared_client():
    with local_cluster(2) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture
def client(shared_client):
    shared_client.wait_for_workers(2, timeout=60)
    return shared_client


@pytest.fixture
def started(monkeypatch):
    """The worker, options and starting solutions of each round."""
    seen, start = [], Workers.start

    def record(self, *round_):
        seen.append(round_)
        start(self, *round_)

    monkeypatch.setattr(Workers, "start", record)
    return seen


def wait_until(condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_rounds_have_their_own_seeds_and_share_the_best(client, started):
    result = qs.solve(HARD, cluster=client, iterations=400, solutions=3, seed=2**64 - 1)
    assert (result.status, result.iterations, result.seed) == ("iterations", 400, 2**64 - 1)
    assert result.device == "2 workers (cpu)"
    assert result.objectives.tolist() == [HARD.evaluate(x) for x in result.solutions]
    assert len(np.unique(result.solutions, axis=0)) == 3
    assert result.trace[-1][1] == result.objective == result.objectives.max()
    assert all(a[0] <= b[0] and a[1] < b[1] for a, b in pairwise(result.trace))

    assert len({options.seed for _, options, _ in started}) == len(started) > 2
    firsts = [
        qs.solve(HARD, **options._replace(fixed={})._asdict()).objective
        for _, options, _ in started[:2]
    ]
    assert [HARD.evaluate(starts[0]) for *_, starts in started[2:4]] == [max(firsts)] * 2

    again = qs.solve(HARD, cluster=client, iterations=400, solutions=3, seed=result.seed)
    np.testing.assert_array_equal(again.solutions, result.solutions)


def test_the_problem_is_sent_once_to_each_worker_and_then_dropped(client, started, monkeypatch):
    sent, scatter = [], client.scatter

    def record(data, workers, **options):
        sent.extend(workers)
        return scatter(data, workers, **options)

    monkeypatch.setattr(client, "scatter", record)
    result = qs.solve(HARD, cluster=client, time_limit=1.5)
    assert result.status == "time_limit"
    assert result.seconds >= 1.5
    assert sorted(sent) == sorted(client.nthreads())
    assert len(started) > len(sent)
    wait_until(lambda: not any(client.has_what().values()))


def test_answers_are_in_the_users_terms(client):
    problem = qs.Problem.ising({"a": 1, ("b", 2): -1}, {("a", ("b", 2)): 3}, offset=0.5)
    result = qs.solve(problem, cluster=client, time_limit=60)
    assert (result.status, result.objective) == ("optimal", -4.5)
    assert result.assignment == {"a": -1, ("b", 2): 1}


@pytest.mark.parametrize("method", ["swarm", "mopso"])
def test_a_target_stops_every_worker(client, method):
    problem = qs.instances.load("gka5e")
    result = qs.solve(problem, method, cluster=client, target=-15000, time_limit=60)
    assert result.status == "target"
    assert result.objective <= -15000
    assert (result.front is not None) == (method == "mopso")


def test_a_worker_that_is_busy_with_another_task_stalls_no_one(client):
    undisturbed = qs.solve(HARD, cluster=client, iterations=400, seed=1, solutions=3)
    release = distributed.Event(client=client)
    other = client.submit(release.wait, 60, workers=[min(client.nthreads())])
    wait_until(lambda: any(client.processing().values()))
    try:
        result = qs.solve(HARD, cluster=client, iterations=400, seed=1, solutions=3)
        assert not other.done()
    finally:
        release.set()
    assert result.device == "1 worker (cpu)"
    np.testing.assert_array_equal(result.solutions, undisturbed.solutions)


def test_the_papers_method_is_never_worse_than_in_one_process(client):
    problem, options = qs.instances.load("gka5e"), {"iterations": 200, "seed": 5}
    alone = qs.solve(problem, "mopso", **options)
    result = qs.solve(problem, "mopso", cluster=client, **options)
    assert (result.status, result.iterations, result.device) == (
        "iterations",
        200,
        "2 workers (cpu)",
    )
    assert result.objective <= alone.objective


def test_with_no_rule_it_stops_by_itself(client):
    assert qs.solve(HARD, cluster=client, seed=0).status == "converged"


def test_a_gap_is_reached_on_the_workers(client):
    problem = qs.instances.load("gka7d")
    proven = qs.solve(problem, cluster=client, gap=0, seed=0)
    assert (proven.status, proven.bound) == ("optimal", problem.best_known)
    near = qs.solve(HARD, cluster=client, gap=0.3, seed=0)
    assert near.status == "gap"
    assert 0 < near.gap <= 0.3
    assert near.bound_trace[-1][1] == near.bound


def test_a_warm_start_is_never_made_worse(client):
    good = qs.solve(HARD, iterations=50, seed=0)
    for rule in ({"time_limit": 0}, {"iterations": 1}):
        assert qs.solve(HARD, cluster=client, initial=good, **rule).objective >= good.objective


def test_ctrl_c_stops_long_rounds_and_takes_their_results(client, started, monkeypatch):
    monkeypatch.setattr("quboswarm._cluster.schedule._FIRST_SECONDS", 100)
    start = qs.solve(HARD, time_limit=0)

    def interrupt(progress):
        if progress.seconds > 1 and len(started) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        qs.solve(HARD, cluster=client, time_limit=100, initial=start, callback=interrupt)
    result = stop.value.result
    assert (result.status, result.device) == ("stopped", "2 workers (cpu)")
    assert result.objective == HARD.evaluate(result.x) > start.objective


def test_errors_are_raised_in_the_caller(client):
    with pytest.raises(ValueError, match="time_limit"):
        qs.solve(HARD, cluster=client, time_limit=-1)
    with pytest.raises(RuntimeError, match="cuda:99"):
        qs.solve(HARD, cluster=client, device="cuda:99", time_limit=60)
    with pytest.raises(ZeroDivisionError):
        qs.solve(HARD, cluster=client, time_limit=60, callback=lambda _: 1 // 0)
    with pytest.raises(TypeError, match="Client"):
        qs.solve(HARD, cluster=client.cluster)


def test_the_command_takes_an_address(client, capsys):
    address = client.scheduler.address
    assert main(["solve", "gka1d", "--cluster", address, "--iterations", "200", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["device"], record["iterations"]) == ("2 workers (cpu)", 200)


def test_a_worker_is_killed_and_another_joins(client, started):
    victim, process = next(iter(client.run(os.getpid).items()))
    founders = set(client.nthreads())
    before = []

    def callback(progress):
        workers = [worker for worker, *_ in started]
        if not before and workers.count(victim) >= 2:
            before.append(progress.objective)
            os.kill(process, signal.SIGKILL)  # its nanny starts a new worker
        return sum(worker not in founders for worker in workers) >= 2

    result = qs.solve(HARD, cluster=client, time_limit=60, callback=callback)
    assert (result.status, result.device) == ("stopped", "3 workers (cpu)")
    assert result.objective == HARD.evaluate(result.x) >= before[0]


def test_the_answer_outlives_the_cluster(monkeypatch):
    with local_cluster(0) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        with pytest.warns(RuntimeWarning, match="no worker"):
            assert qs.solve(HARD, cluster=client, time_limit=0.1).status == "time_limit"
        with monkeypatch.context() as patch:
            patch.setattr(coordinator, "PATIENCE_SECONDS", 0.1)
            with pytest.raises(RuntimeError, match="no usable worker"):
                qs.solve(HARD, cluster=client)
        seen = []

        def close_it(progress):
            seen.append(progress.objective)
            if len(seen) == 1:
                cluster.close()

        cluster.scale(1)
        with pytest.warns(RuntimeWarning, match="ended early"):
            result = qs.solve(HARD, cluster=client, time_limit=60, callback=close_it)
    assert result.status == "stopped"
    assert result.objective >= seen[0] > 0


def test_a_hosts_gpus_are_dealt_out_to_its_workers(monkeypatch):
    found = [qs.Device(name, True, "") for name in ("cpu", "cuda:0", "cuda:1")]
    monkeypatch.setattr(rounds, "devices", lambda: found)
    monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
    assert [rounds.own_device("auto", rank) for rank in range(3)] == ["auto", "auto:1", "auto:2"]
    assert [rounds.own_device("cuda", rank) for rank in range(3)] == ["cuda", "cuda:1", "cuda:0"]
    assert rounds.own_device("cpu", 1) == "cpu"
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "1,0")
    assert rounds.own_device("auto", 1) == "auto"


def test_rows_integers_and_fixed_variables_travel_to_the_workers(client):
    weights = np.arange(1, 31)
    problem = qs.Problem(
        None, linear=-(weights**2), constraints=(weights, 0, 30_029), bounds=(0, 2000)
    )
    result = qs.solve(problem, cluster=client, fixed={0: 29}, iterations=400, seed=1, solutions=2)
    assert (result.x[0], result.x[-1], result.objective) == (29, 1000, -900_029)
    assert not any(map(problem.violations, result.solutions))
    with pytest.warns(RuntimeWarning, match="the problem has no feasible solution") as caught:
        result = qs.solve(problem, cluster=client, fixed={29: 2000}, time_limit=30)
    assert (result.status, result.violations, len(caught)) == ("infeasible", {0: 29_971}, 1)


def test_many_problems_are_spread_with_their_labels_and_seeds(client):
    labels = [f"v{i}" for i in range(40)]
    given = [
        qs.Problem(q, labels=labels) for q in np.random.default_rng(1).normal(size=(60, 40, 40))
    ]
    named = dimod.CQM()
    named.add_constraint(dimod.Binary("a") >= 2, label="need")
    given.append(named)
    with pytest.warns(RuntimeWarning, match="problem 60: .*need"):
        there, here = (qs.solve_many(iter(given), seed=1, cluster=at) for at in (client, None))
    assert [each.assignment for each in there] == [each.assignment for each in here]
    assert there[-1].violations == here[-1].violations


def test_an_error_among_many_problems_names_its_position(client):
    given = [[[1]], qs.Problem([[1]], bounds=(0, 5))]
    with pytest.raises(ValueError, match="problem 1: method 'tabu'"):
        qs.solve_many(given, method="tabu", cluster=client)


def test_real_values_and_a_conflict_come_back(client, tmp_path):
    (tmp_path / "m.lp").write_text("min\n x + y\nst\n a: 3 x - y >= 1\n b: y - 3 x >= -2\nend")
    problem = qs.read(tmp_path / "m.lp")
    result = qs.solve(problem, cluster=client, time_limit=30, initial=[0.5, 0.25])
    assert (result.status, result.x.tolist()) == ("optimal", [pytest.approx(1 / 3, rel=1e-12), 0])
    with pytest.warns(RuntimeWarning, match="no feasible solution"):
        result = qs.solve(problem, cluster=client, time_limit=30, fixed={"x": 0.25})
    with pytest.warns(RuntimeWarning, match="no feasible solution"):
        (other,) = qs.solve_many([problem], cluster=client, fixed={"x": 0.25})
    assert result.conflict == other.conflict == ["a"]


def test_an_assignment_is_sent_as_its_two_matrices(client, data):
    problem = qs.read(data / "qaplib/nug20.dat")
    result = qs.solve(problem, cluster=client, target=2570, time_limit=60, seed=1)
    assert result.objective == problem.evaluate(result.x) == 2570
    assert "_model" not in vars(problem)
