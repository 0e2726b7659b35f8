"""HiGHS as a part of the search: what it adds, and that it is a good guest."""

import logging

import numpy as np
import pytest

import quboswarm as qs
from reference import run_python

KNAPSACK = """
import sys, warnings
import numpy as np
import quboswarm as qs

def knapsack(n, rows=1):
    rng = np.random.default_rng(n)
    weights = rng.integers(10, 1000, (rows, n))
    values = weights.sum(axis=0) + rng.integers(0, 300, n)
    limits = (weights, None, weights.sum(axis=1) // 2)
    return qs.Problem(None, linear=values, constraints=limits, maximize=True)
"""


def test_a_knapsack_is_proven_and_highs_gets_the_credit(caplog):
    rng = np.random.default_rng(1)
    weights, values, room = rng.integers(10, 99, 120), rng.integers(10, 99, 120), 2000
    best = np.zeros(room + 1)
    for weight, value in zip(weights, values, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    problem = qs.Problem(None, linear=values, constraints=(weights, None, room), maximize=True)
    caplog.set_level(logging.INFO)
    result = qs.solve(problem, iterations=10**5, seed=1, log=logging.getLogger("test"))
    assert (result.status, result.objective, result.bound) == ("optimal", best[-1], best[-1])
    assert result.x.dtype == np.int64
    assert "proven by highs" in caplog.text


def test_it_finds_a_solution_of_many_equalities_under_a_quadratic_objective():
    rng = np.random.default_rng(1)
    # The rows keep the flow at each node of a graph. Our heuristics often balance a smaller one.
    nodes, arcs = 200, 500
    ends = [rng.choice(nodes, 2, replace=False) for _ in range(arcs)]
    rows = np.array([np.bincount(pair, [1, -1], nodes) for pair in ends]).T
    sums = rows @ rng.integers(0, 1000, arcs)
    problem = qs.Problem(
        rng.normal(size=(arcs, arcs)), constraints=(rows, sums, sums), bounds=(0, 999)
    )
    result = qs.solve(problem, target=1e300, iterations=200, seed=1)
    assert result.statistics["highs"]["successes"] > 0
    assert (rows @ result.x == sums).all()


def test_it_is_not_imported_for_small_or_unconstrained_problems():
    run_python(f"""{KNAPSACK}
assert qs.solve(knapsack(15)).status == "optimal"
qs.solve(np.random.default_rng(1).normal(size=(300, 300)), iterations=300)
assert "highspy" not in sys.modules
qs.solve(knapsack(60, 3), iterations=500)
assert "highspy" in sys.modules
""")


def test_the_search_goes_on_without_it():
    run_python(f"""{KNAPSACK}
sys.modules["highspy"] = None
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    result = qs.solve(knapsack(60, 3), iterations=500, seed=1)
    reals = qs.solve(qs.Problem([[1]], linear=[-1], integrality=0), iterations=50)
assert (result.feasible, result.status, reals.x.tolist()) == (True, "iterations", [0.5])
assert len(caught) == 2 and all("without HiGHS" in str(each.message) for each in caught)
""")


def test_the_callers_own_highs_keeps_its_threads_and_a_forked_child_solves():
    run_python(f"""{KNAPSACK}
import os, highspy

def own(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.minimize(highs.addIntegral(lb=0.5))
    assert highs.getObjectiveValue() == 1

def ours():
    result = qs.solve(knapsack(60), iterations=10**5, seed=1)
    assert result.status == "optimal" and result.statistics["highs"]["successes"]

ours()
own(3)
ours()
own(3)
if (child := os.fork()) == 0:
    ours()
    os._exit(0)
assert os.waitpid(child, 0)[1] == 0
""")


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_keeps_the_incumbent_and_leaves_no_thread(threads):
    run_python(f"""{KNAPSACK}
import os, signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)

def interrupt(now):
    if now.bound is not None and now.seconds > 0.3:
        signal.raise_signal(signal.SIGINT)

qs.solve(np.eye(200), iterations=500, threads={threads})
count = len(os.listdir("/proc/self/task"))
try:
    qs.solve(knapsack(200, 20), time_limit=600, callback=interrupt, threads={threads})
except KeyboardInterrupt as stop:
    result = stop.result
assert result.status == "stopped" and result.feasible and result.bound > result.objective
while len(os.listdir("/proc/self/task")) > count + {threads} - 1:
    time.sleep(0.01)
""")


def test_the_interpreter_exits_while_it_runs():
    run_python(f"""{KNAPSACK}
import threading
running = threading.Event()
report = lambda now: now.bound is not None and running.set()
options = {{"time_limit": 600, "callback": report, "threads": 2}}
threading.Thread(target=qs.solve, args=[knapsack(200, 20)], kwargs=options, daemon=True).start()
running.wait()
""")


@pytest.mark.filterwarnings("ignore:.*no feasible solution")
def test_extreme_coefficients_get_no_proof_from_it():
    rng = np.random.default_rng(1)
    weights = rng.integers(10**12, 10**13, 70)
    total = int(weights @ rng.integers(0, 2, 70))
    problem = qs.Problem(None, linear=rng.random(70), constraints=(weights, total, total))
    result = qs.solve(problem, iterations=300, seed=1)
    assert result.status == "iterations"
    assert result.bound is None
