"""What every method promises."""

import os
import threading
import time
from itertools import pairwise

import numpy as np
import pytest
import scipy.sparse

import quboswarm as qs
from reference import run_python

HARD = qs.instances.load("gka5e")


@pytest.fixture(params=qs._core.METHODS)
def method(request):
    return request.param


@pytest.mark.parametrize("scale", [1, 1e-50, 1e30])
def test_objective_is_that_of_the_matrix_as_written(method, scale):
    q = np.random.default_rng(0).normal(size=(50, 50)) * scale
    result = qs.solve(qs.Problem(q, offset=scale), method, iterations=20, seed=0)
    assert result.objective == pytest.approx(result.x @ q @ result.x + scale, rel=1e-13, abs=0)
    assert result.objective < -50 * scale


def test_a_seed_repeats_at_any_thread_count(method):
    first = qs.solve(HARD, method, iterations=12, solutions=5, threads=1)
    assert (first.status, first.iterations) == ("iterations", 12)
    for threads in (1, 2, 3):
        again = qs.solve(HARD, method, iterations=12, solutions=5, threads=threads, seed=first.seed)
        np.testing.assert_array_equal(again.solutions, first.solutions)


def test_dense_and_sparse_input_give_the_same_answer(method):
    q = scipy.sparse.random(300, 300, 0.02, random_state=0) - 0.1 * scipy.sparse.eye(300)
    results = [qs.solve(form, method, iterations=5, seed=1) for form in (q, q.toarray())]
    np.testing.assert_array_equal(results[0].x, results[1].x)


def test_target_stops_the_search(method):
    result = qs.solve(HARD, method, target=-15000, time_limit=60, seed=1)
    assert result.status == "target"
    assert result.objective <= -15000


@pytest.mark.parametrize("limit", [0, 0.2])
def test_time_limit_is_used_up(method, limit):
    result = qs.solve(HARD, method, time_limit=limit)
    assert result.status == "time_limit"
    assert result.seconds >= limit
    assert result.objective == HARD.evaluate(result.x)


def test_trace_improves_until_the_answer(method):
    result = qs.solve(HARD, method, iterations=40, seed=1)
    assert result.trace[-1][1] == result.objective
    assert result.trace[-1][0] <= result.seconds
    assert all(a[0] <= b[0] and a[1] > b[1] for a, b in pairwise(result.trace))


def test_callback_runs_on_the_callers_thread_and_stops(method):
    seen = []

    def callback(progress):
        seen.append((threading.get_ident(), progress.objective))
        return len(seen) == 3

    assert qs.solve(HARD, method, time_limit=60, callback=callback).status == "stopped"
    assert [thread for thread, _ in seen] == [threading.get_ident()] * 3
    assert seen[-1][1] < 0


def test_callbacks_exception_reaches_the_caller(method):
    with pytest.raises(ZeroDivisionError):
        qs.solve(HARD, method, time_limit=60, callback=lambda _: 1 // 0)


def test_warm_start_is_never_made_worse(method):
    good = qs.solve(HARD, method, iterations=100, seed=1)
    assert qs.solve(HARD, method, iterations=1, initial=good.x).objective <= good.objective
    assert qs.solve(HARD, method, time_limit=0, initial=[good.x]).objective <= good.objective


def test_only_progress_prints(method, capfd):
    qs.solve(HARD, method, iterations=5)
    assert capfd.readouterr() == ("", "")
    qs.solve(HARD, method, iterations=5, progress=True)
    out, err = capfd.readouterr()
    assert out == ""
    assert "best -" in err


def test_other_threads_run_during_a_search(method):
    search = threading.Thread(target=lambda: qs.solve(HARD, method, time_limit=0.5, threads=1))
    search.start()
    turns = 0
    while search.is_alive():
        time.sleep(0.001)
        turns += 1
    assert turns > 20


def test_ctrl_c_carries_the_best_result(method):
    script = f"""
        import os, signal, threading, quboswarm as qs
        signal.signal(signal.SIGINT, signal.default_int_handler)
        problem = qs.instances.load("gka5e")
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            qs.solve(problem, {method!r}, time_limit=100)
        except KeyboardInterrupt as stop:
            print(stop.result.status, stop.result.objective == problem.evaluate(stop.result.x) < 0)
    """
    assert run_python(script) == "stopped True\n"


def test_a_forked_child_can_solve(method):
    script = f"""
        import os, quboswarm as qs
        def solve():
            problem = qs.instances.load("gka5e")
            return qs.solve(problem, {method!r}, iterations=20, seed=1, threads=2).objective
        expected = solve()
        if os.fork() == 0:
            os._exit(solve() != expected)
        print(os.wait()[1], solve() == expected)
    """
    assert run_python(script, env=os.environ | {"PYTHONWARNINGS": "ignore"}) == "0 True\n"


def test_the_callers_state_is_left_as_found(method):
    import threadpoolctl

    pools = threadpoolctl.threadpool_info()
    qs.solve(HARD, method, iterations=5)
    assert threadpoolctl.threadpool_info() == pools
    assert np.float32(1e-38) / np.float32(100) > 0


@pytest.mark.parametrize("seed", [0, 2**31, 2**64 - 1, np.int32(4)])
def test_every_seed_works(method, seed):
    assert qs.solve(HARD, method, iterations=1, seed=seed).seed == seed


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("method", "best", ValueError),
        ("method", 3, TypeError),
        ("seed", -1, ValueError),
        ("seed", 2**64, ValueError),
        ("seed", 1.5, TypeError),
        ("time_limit", -1, ValueError),
        ("time_limit", "2", TypeError),
        ("target", float("nan"), ValueError),
        ("iterations", 0, ValueError),
        ("particles", True, TypeError),
        ("solutions", 0, ValueError),
        ("threads", 0, ValueError),
        ("device", "gpu", ValueError),
        ("device", "cuda:99", RuntimeError),
        ("initial", [1, 0], ValueError),
        ("callback", 3, TypeError),
    ],
)
def test_a_bad_option_is_refused_by_name(method, name, value, error):
    with pytest.raises(error, match=name):
        qs.solve(HARD, **{"method": method, name: value})


def test_python_and_the_compiled_table_state_the_same_options():
    import inspect

    parameters = inspect.signature(qs.solve).parameters
    assert qs._search.Options._fields[:-1] == tuple(name for name, *_ in qs._core.OPTIONS)
    for name, _, default, _ in qs._core.OPTIONS:
        assert parameters[name].default == default


def test_result_prints_a_short_summary(method):
    result = qs.solve(HARD, method, iterations=2, seed=7)
    lines = str(result).splitlines()
    assert lines[0].split() == ["objective", f"{result.objective:.0f}"]
    assert len(lines) < 10
    assert max(map(len, lines)) < 80


@pytest.mark.parametrize(
    "call",
    [
        "qs.solve(problem, time_limit=60)",
        "qs.solve(problem, 'mopso', time_limit=60, callback=lambda _: time.sleep(0.05))",
        "qs.pareto(lambda x: x, [0, 0], [1, 1], iterations=10**7)",
        "qs.solve(np.eye(300), iterations=1)",
    ],
)
def test_python_may_exit_while_a_daemon_thread_solves(call):
    script = f"""
        import threading, time
        import numpy as np, quboswarm as qs
        problem = qs.instances.load("gka5f")
        def work():
            while True:
                {call}
        class Slow:
            def __del__(self, sleep=time.sleep):
                sleep(0.1)
        at_the_very_end = Slow()
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.2)
    """
    assert run_python(script) == ""


def test_numpy_is_looked_up_on_import():
    # Later, a daemon thread could be ended in the middle of it, which aborts the process.
    script = """
        import builtins
        import quboswarm as qs
        imported, original = [], builtins.__import__
        builtins.__import__ = lambda name, *rest: imported.append(name) or original(name, *rest)
        qs.instances.load("gka1a").evaluate([0] * 50)
        print("numpy.lib" in imported)
    """
    assert run_python(script).strip() == "False"


def test_many_solutions_are_all_found_or_the_user_is_told():
    q = np.random.default_rng(0).normal(size=(200, 200))
    result = qs.solve(q, solutions=5000, iterations=10, seed=1)
    assert len(np.unique(result.solutions, axis=0)) == 5000
    with pytest.warns(RuntimeWarning, match=r"only \d+ of the 1000000 solutions were found"):
        qs.solve(q, solutions=10**6, time_limit=0.01)


def test_any_time_limit_gets_an_answer_far_from_zero():
    n, rng = 200_000, np.random.default_rng(0)
    q = scipy.sparse.coo_array((rng.normal(size=3 * n), rng.integers(n, size=(2, 3 * n))), (n, n))
    assert qs.solve(q, time_limit=0).objective < -0.55 * n


def test_a_seed_repeats_once_the_search_has_widened():
    found = [qs.solve(HARD, iterations=1000, seed=3, solutions=4, threads=k) for k in (1, 3, 16)]
    assert len({(result.solutions.tobytes(), result.iterations) for result in found}) == 1
