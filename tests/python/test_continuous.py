"""Continuous variables, against SciPy's milp, enumeration and closed forms."""

import itertools
import os
import pickle
import time

import dimod
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import quboswarm as qs
from mixed_models import draw, facility_location
from quboswarm import _search
from quboswarm.sampler import SwarmSampler

pytestmark = pytest.mark.filterwarnings("ignore:.*no feasible solution", "ignore:.*is unbounded")

SEEDS = range(int(os.environ.get("QUBOSWARM_DRAWS", "40")))
INF = np.inf
FREE = {"bounds": (None, None), "integrality": 0}


def without_highs(problem, iterations):
    options = _search.Options("swarm", None, None, iterations, None, 1, 1, 1, "cpu", None)
    return _search.search(
        problem, options, None, None, time.perf_counter(), without=["highs", "highs_lns"]
    )


def by_milp(model, costs):
    """SciPy's milp can't always tell an unbounded model from an infeasible one."""
    rows = LinearConstraint(model.A, model.low, model.high)
    bounds = Bounds(model.lower, model.upper)
    options = {"mip_rel_gap": 0, "presolve": False}
    return milp(costs, constraints=rows, bounds=bounds, integrality=model.kinds, options=options)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_linear_model_has_the_answer_of_milp(seed):
    model, sign = draw(seed, "linear", 7, has_infinite_bounds=True), (-1) ** seed
    result = qs.solve(model.problem(sign), seed=seed)
    if by_milp(model, 0 * model.c).status == 2:
        assert result.status == "infeasible"
        return
    assert model.allows(result.x)
    assert result.objective == pytest.approx(sign * model.cost(result.x))
    exact = by_milp(model, model.c)
    assert result.status == ("optimal" if exact.status == 0 else "unbounded")
    assert exact.status != 0 or result.objective == pytest.approx(sign * exact.fun, abs=2e-5)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("shape", ["convex", "any"])
def test_a_quadratic_model_has_the_optimum_of_enumeration(shape, seed):
    model, sign = draw(seed, shape, 4), (-1) ** seed
    best = model.optimum()
    result = qs.solve(model.problem(sign), seed=seed, iterations=200)
    if best is None:
        assert result.status == "infeasible"
        return
    assert model.allows(result.x)
    assert sign * result.objective == pytest.approx(best, abs=2e-5)
    assert result.objective == pytest.approx(sign * model.cost(result.x))
    assert all(sign * bound <= best + 2e-5 for _, bound in result.bound_trace)
    assert "unbounded" != result.status != "infeasible"


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("shape", ["linear", "any"])
def test_our_own_heuristics_need_no_linear_solver(shape, seed):
    model = draw(seed, shape, 4)
    best, result = model.optimum(), without_highs(model.problem(), 100)
    assert result.feasible == (best is not None)
    assert best is None or result.objective == pytest.approx(best, abs=2e-5)


def test_the_draws_have_every_outcome():
    models = [draw(seed, "linear", 7, has_infinite_bounds=True) for seed in SEEDS]
    assert {by_milp(model, model.c).status for model in models} >= {0, 2, 3}


def test_best_subset_regression_is_proven():
    rng = np.random.default_rng(1)
    n, k, X = 9, 3, rng.normal(size=(30, 9))
    y, each = X @ rng.normal(size=n) + rng.normal(size=30), np.eye(n)
    problem = qs.Problem(
        np.pad(X.T @ X, (0, n)),
        linear=np.pad(-2 * X.T @ y, (0, n)),
        offset=y @ y,
        constraints=[
            (np.c_[each, -9 * each], None, 0),
            (np.c_[each, 9 * each], 0, None),
            ([0] * n + [1] * n, None, k),
        ],
        bounds=([-INF] * n + [0] * n, [INF] * n + [1] * n),
        integrality=[0] * n + [1] * n,
    )
    subsets = itertools.combinations(range(n), k)
    best = min(np.linalg.lstsq(X[:, s], y, rcond=None)[1][0] for s in subsets)
    result = qs.solve(problem, gap=0, seed=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-9))
    assert np.count_nonzero(result.x[:n]) == k


def test_least_squares_is_solved_to_full_accuracy():
    rng = np.random.default_rng(2)
    X, y = rng.normal(size=(80, 20)), rng.normal(size=80)
    result = qs.solve(qs.Problem(X.T @ X, linear=-2 * X.T @ y, offset=y @ y, **FREE), seed=1)
    assert result.status == "optimal"
    assert result.x == pytest.approx(np.linalg.lstsq(X, y, rcond=None)[0], abs=1e-10)


def test_quadratic_constraints(tmp_path):
    """The point of a disc that is farthest along (3, 4), and the least sum with a given product."""
    for text, best in [
        ("max\n 3 x + 4 y\nst\n [x^2 + y^2] <= 4\nbounds\n x free\n y free\nend", 10),
        ("min\n x + y\nst\n [x * y] >= 6.25\nend", 5),
        ("min\n t\nst\n t + 3 x + [-x^2] >= 0\nbounds\n t free\ngeneral\n x\nend", -2),
    ]:
        (tmp_path / "m.lp").write_text(text)
        result = qs.solve(qs.read(tmp_path / "m.lp"), iterations=50, seed=1)
        assert result.feasible
        assert result.objective == pytest.approx(best, abs=1e-7)


def test_a_polynomial_over_reals():
    problem = qs.Problem({("x",) * 4: 1, ("x", "x"): -3, ("x",): 1}, **FREE)
    best = min(x**4 - 3 * x**2 + x for x in np.roots([4, 0, -6, 1]).real)
    assert qs.solve(problem, iterations=50, seed=1).objective == pytest.approx(best, abs=1e-12)


@pytest.mark.parametrize(
    "problem",
    [
        qs.Problem(None, linear=[1], **FREE),
        qs.Problem(None, linear=[-1], bounds=(0, None)),
        qs.Problem([[-1]], linear=[100], bounds=(0, None), integrality=0),
        qs.Problem([[1, -2], [0, 1]], linear=[-1, 0], **FREE),
        qs.Problem(None, linear=[-1, 0], constraints=([3, -7], 1, 1), bounds=(0, None)),
        qs.Problem({(0, 0, 0): 1}, **FREE),
        qs.Problem(None, linear=[1, 1], bounds=(2, None), integrality=[2, 3], maximize=True),
    ],
)
def test_an_unbounded_model_says_so(problem):
    with pytest.warns(RuntimeWarning, match="is unbounded"):
        result = qs.solve(problem, seed=1)
    assert (result.status, result.bound, result.feasible) == ("unbounded", None, True)
    assert abs(result.x).max() < 1e6


@pytest.mark.parametrize(
    "problem",
    [
        qs.Problem(None, linear=[1, -1], constraints=([49, -49], 0, 0), **FREE),
        qs.Problem([[1, -2], [0, 1]], **FREE),
        qs.Problem(
            {(0, 1): 1, (0, 2): -1},
            constraints=([0, 1, -1], 0, 0),
            bounds=(0, [INF, 1, 1]),
            integrality=0,
        ),
        qs.Problem([[1, -2], [0, 2]], linear=[0, -2e4], offset=1e8, **FREE),
    ],
)
@pytest.mark.filterwarnings("ignore:.*may be unbounded")
def test_terms_that_cancel_give_no_false_proof(problem):
    result = qs.solve(problem, iterations=100, seed=1)
    assert result.status != "unbounded"
    assert result.objective == pytest.approx(0, abs=1e-4)
    assert all(bound <= 1e-7 for _, bound in result.bound_trace)


@pytest.mark.parametrize("upper", [2, INF])
def test_a_linear_optimum_of_zero_is_proven(upper):
    rows = [[0.8, -0.2], [0.8, 0.6]], None, [4.5, 0]
    problem = qs.Problem(
        linear=[1.76, 0.03], constraints=rows, bounds=(0, [upper, 3]), integrality=[0, 1]
    )
    result = qs.solve(problem, gap=0, iterations=100)
    assert (result.status, result.objective, result.bound) == ("optimal", 0, 0)


def test_real_values_go_in_and_out_whole():
    problem = qs.Problem(
        {("a", "a"): 1, ("b", "b"): 1},
        constraints=({"a": 1, "b": 1}, 1, 1),
        bounds=(0, 5),
        integrality={"a": 0, "b": 0},
    )
    third, seen = 1 / 3, []
    assert problem.evaluate({"a": third, "b": 0.1}) == pytest.approx(third**2 + 0.01, rel=1e-15)
    assert problem.violations([0.25, 0.25]) == {0: 0.5}
    result = qs.solve(problem, fixed={"a": third}, iterations=20)
    assert result.x.dtype == np.float64
    assert result.assignment == {"a": third, "b": pytest.approx(2 * third, rel=1e-12)}
    assert qs.solve(problem, initial=[third, 1 - third], target=1).x[0] == third
    qs.solve(problem, callback=lambda now: seen.append(now.x), iterations=200)
    assert all(x is None or x.sum() == pytest.approx(1) for x in seen)
    copy = pickle.loads(pickle.dumps(problem))
    assert qs.solve(copy).x.tolist() == [0.5, 0.5]
    assert pickle.loads(pickle.dumps(result)).assignment == result.assignment
    assert [each.x.tolist() for each in qs.solve_many([problem] * 2)] == [[0.5, 0.5]] * 2


def test_a_fixed_real_keeps_its_place():
    problem = qs.Problem(None, linear=[1, 1], bounds=([0.3, 0], [0.3, 1]), integrality=[0, 1])
    assert qs.solve(pickle.loads(pickle.dumps(problem))).x.tolist() == [0.3, 0]


def test_several_solutions_differ_by_more_than_accuracy():
    problem = qs.Problem([[1, -2], [0, 1]], linear=[0, 0.1], bounds=(0, 3), integrality=[0, 1])
    result = qs.solve(problem, solutions=4, iterations=200, seed=1)
    assert result.solutions.tolist() == [[k, k] for k in range(4)]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: qs.Problem([[1]], integrality=4), "must be 0, 1, 2 or 3, not 4"),
        (lambda: qs.Problem([[1]], integrality=[0, 1]), "integrality"),
        (lambda: qs.Problem([[1]], integrality={"z": 0}), "'z'"),
        (lambda: qs.Problem([[1]], bounds=(2, 1), integrality=0), "no value from 2 to 1"),
        (lambda: qs.Problem([[1]], integrality=0).evaluate([1.5]), "a number from 0 to 1"),
        (lambda: qs.Problem([[1]], **FREE).evaluate([INF]), "is inf"),
        (lambda: qs.Problem([[1]], bounds=(2, 3), integrality=2).evaluate([1]), "0 or a number"),
        (lambda: qs.solve(qs.Problem([[1]], integrality=0), "tabu"), "use the method 'swarm'"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_dimod_reals_and_soft_constraints():
    r, s, k = dimod.Real("r", upper_bound=9), dimod.Spin("s"), dimod.Integer("k", upper_bound=4)
    cqm = dimod.CQM()
    cqm.set_objective(2 * r + k + s)
    cqm.add_constraint(r + k - 0.5 * s >= 5.25)
    cqm.add_constraint(r == 3.5, weight=3)
    first = SwarmSampler().sample_cqm(cqm, seed=1).first
    assert first.is_feasible
    assert (first.sample, first.energy) == ({"r": 3.5, "k": 2, "s": -1}, 8)


@pytest.mark.parametrize("solutions", [1, 3])
def test_a_seed_repeats_at_any_thread_count(solutions):
    problem = facility_location(14, 30).problem()
    first, *others = (
        qs.solve(problem, iterations=400, seed=3, threads=threads, solutions=solutions)
        for threads in (1, 2, 3)
    )
    assert first.statistics["highs"]["calls"] > 0
    for other in others:
        assert (other.solutions == first.solutions).all()
        assert (other.bound, other.status) == (first.bound, first.status)


def test_facility_location_has_the_optimum_of_milp():
    model = facility_location(10, 20)
    result = qs.solve(model.problem(), gap=0, seed=1)
    assert model.allows(result.x)
    assert (result.status, result.objective) == (
        "optimal",
        pytest.approx(by_milp(model, model.c).fun),
    )


def test_extreme_values_are_kept():
    tiny = qs.Problem(None, linear=[-1e6], bounds=(2e-7, 8e-7), integrality=2)
    assert tiny.evaluate(qs.solve(tiny).x) == pytest.approx(-0.8)
    assert qs.solve(-dimod.Real("x", upper_bound=1e17)).objective == -1e17
    assert (
        qs.solve(qs.Problem(None, linear=[-1], bounds=(0, 1e30), integrality=0)).status
        == "unbounded"
    )
    wide = qs.Problem(None, linear=[-1, -1], bounds=(0, [12345678, 0.5]), integrality=[1, 0])
    assert "12345678 0.5" in repr(qs.solve(wide))
