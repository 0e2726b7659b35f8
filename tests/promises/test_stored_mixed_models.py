"""What releases from 0.3.0 on stored of reals, permutations and fronts still opens whole."""

import itertools
import json
import pickle

import numpy as np
import pytest

import quboswarm as qs
from promises.releases import RELEASES, unpickle
from promises.store import DISTANCES, FLOWS, LABELS, Q
from quboswarm.cli import main
from reference import corners

# The set allows u or v, and v is worth more. Then s must be at least 2, and y takes what k leaves.
BEST = {"k": 4, "y": -0.5, "s": 2, "u": 0, "v": 4, "on": 0}
BEST_OBJECTIVE = 9


@pytest.fixture(params=RELEASES[2:], ids=lambda release: release.name)
def stored(request):
    return request.param / "stored"


@pytest.mark.parametrize("file", ["mixed_models.pickle", "mixed.lp", "mixed.mps"])
def test_a_mixed_problem_opens_whole(stored, file):
    path = stored / file
    problem = unpickle(path)["mixed"] if path.suffix == ".pickle" else qs.read(path)
    assert (problem.evaluate(BEST), problem.violations(BEST)) == (BEST_OBJECTIVE, {})
    broken = problem.violations(BEST | {"y": 0, "s": 0, "u": 0.5, "on": 1})
    assert broken == {"room": 0.5, "need": 0.5, "when": 3.75, "either": 0.5}
    assert qs.solve(problem, gap=0).assignment == pytest.approx(BEST, abs=1e-5)


def test_a_permutation_and_a_clique_open_whole(stored):
    problems = unpickle(stored / "mixed_models.pickle")
    for places in itertools.permutations(range(3)):
        x = np.eye(3)[list(places)].ravel()
        cost = (np.array(FLOWS) * np.array(DISTANCES)[np.ix_(places, places)]).sum()
        assert problems["assignment"].evaluate(x) == cost
    assert qs.solve(problems["clique"]).assignment == {"a": 1, "b": 1, "c": 1, "d": 0}


def test_pickled_results_open_whole(stored):
    results = pickle.loads(pickle.dumps(unpickle(stored / "mixed_results.pickle")))
    mixed = results["mixed"]
    assert mixed.assignment == pytest.approx(BEST, abs=1e-5)
    assert (mixed.status, mixed.gap, mixed.bound_trace[-1][1]) == ("optimal", 0, mixed.bound)
    assert mixed.statistics["highs"]["calls"] > 0
    assert results["unbounded"].status == "unbounded"
    assert (results["conflict"].status, list(results["conflict"].conflict)) == ("infeasible", [1])


def test_a_pickled_front_opens_whole(stored):
    front = unpickle(stored / "mixed_results.pickle")["front"]
    bits = corners(4)
    least = [((bits @ Q) * bits).sum(axis=1)[bits.sum(axis=1) <= k].min() for k in range(5)]
    points = [(value, k) for k, value in enumerate(least) if value not in least[:k]]
    np.testing.assert_allclose(front.f, points)
    assert (front.complete, front.seed, tuple(front.assignment(0))) == (True, 5, LABELS)


@pytest.mark.parametrize("kind", ["result.json", "solution.csv"])
def test_a_saved_answer_is_started_from(stored, kind, capsys):
    flags = ["--initial", str(stored / f"mixed.{kind}"), "--target=-1e9", "--json"]
    assert main(["solve", str(stored / "mixed.lp"), *flags]) == 0
    now = json.loads(capsys.readouterr().out)
    then = json.loads((stored / "mixed.result.json").read_text())
    assert now["assignment"] == then["assignment"]
    assert then.keys() <= now.keys()
