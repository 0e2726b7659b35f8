"""Rows, integers and fixed variables, against brute force in fractions and against HiGHS."""

import itertools
import math
import pickle
import warnings
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, linear_sum_assignment, milp

import quboswarm as qs
from bench.tables.ablation import leaving_out
from reference import all_objectives

INF = math.inf


class Small(NamedTuple):
    q: list
    c: list
    rows: list
    lower: list
    upper: list
    maximize: bool

    def problem(self):
        return qs.Problem(
            np.array(self.q, float).reshape(len(self.c), len(self.c)),
            linear=np.array(self.c, float),
            constraints=[([list(map(float, a))], low, high) for a, low, high in self.rows],
            bounds=(self.lower, self.upper),
            maximize=self.maximize,
        )

    def objective(self, x):
        pairs = itertools.product(enumerate(x), repeat=2)
        return sum(self.q[i][j] * u * v for (i, u), (j, v) in pairs) + np.dot(
            np.array(self.c, object), x
        )

    def violations(self, x):
        sums = [sum(map(math.prod, zip(a, x, strict=True))) for a, _, _ in self.rows]
        amounts = [
            max(0 if low == -INF else Fraction(low) - s, 0 if high == INF else s - Fraction(high))
            for s, (_, low, high) in zip(sums, self.rows, strict=True)
        ]
        return {k: float(amount) for k, amount in enumerate(amounts) if amount > 0}

    def points(self, fixed):
        ranges = [range(low, high + 1) for low, high in zip(self.lower, self.upper, strict=True)]
        return itertools.product(*([fixed[i]] if i in fixed else r for i, r in enumerate(ranges)))


@st.composite
def small_models(draw):
    n = draw(st.integers(1, 5))
    huge = draw(st.sampled_from([[], [], [2**53, -(2**53), 2**70, -(2**70)]]))
    numbers = st.sampled_from([0, 0, 1, -1, 2, 4, -3, 7, *huge])
    vectors = st.lists(numbers, min_size=n, max_size=n)
    lower = draw(st.lists(st.sampled_from([0, 0, -2, 1, 300]), min_size=n, max_size=n))
    upper = [low + draw(st.sampled_from([0, 1, 1, 3])) for low in lower]
    inside = [draw(st.integers(low, high)) for low, high in zip(lower, upper, strict=True)]
    rows = []
    for a in draw(st.lists(vectors, max_size=3)):
        side = float(sum(map(math.prod, zip(a, inside, strict=True))) + draw(st.integers(-2, 2)))
        low, high = draw(st.sampled_from([(0, 0), (-INF, 0), (0, INF), (-1, 1), (-INF, INF)]))
        rows.append((a, side + low, side + high))
    q = [[0] * i + draw(vectors)[i:] for i in range(n)]
    model = Small(q, draw(vectors), rows, lower, upper, draw(st.booleans()))
    return model, {i: inside[i] for i in draw(st.sets(st.integers(0, n - 1), max_size=2))}


def solve_quietly(problem, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = qs.solve(problem, **options)
    assert len(caught) == (not result.feasible)
    return result


@settings(max_examples=400)
@given(small_models(), st.sampled_from([1, 4]))
def test_a_small_model_is_proven_optimal_or_infeasible(case, wanted):
    model, fixed = case
    problem = pickle.loads(pickle.dumps(model.problem()))
    result = solve_quietly(problem, fixed=fixed, solutions=wanted)
    x = result.x.tolist()
    assert all(x[i] == value for i, value in fixed.items())
    assert result.violations == problem.violations(x) == pytest.approx(model.violations(x))
    assert result.objective == problem.evaluate(x) == pytest.approx(model.objective(x), rel=1e-15)
    feasible = [model.objective(p) for p in model.points(fixed) if not model.violations(p)]
    assert result.status == ("optimal" if feasible else "infeasible")
    if feasible:
        best = sorted(feasible, reverse=model.maximize)[:wanted]
        assert result.objectives.tolist() == pytest.approx(best, rel=1e-15)
    else:
        least = min(sum(model.violations(p).values()) for p in model.points(fixed))
        assert sum(result.violations.values()) == pytest.approx(least)


def knapsacks(rng):
    a = rng.integers(1, 100, (3, 30))
    return -(a.sum(0) // 3 + rng.integers(0, 40, 30)), (a, -INF, a.sum(1) // 2), (0, 1)


def assignment(rng):
    once, loads = np.kron(np.eye(15), np.ones(4)), np.kron(np.ones(15), np.eye(4))
    a = np.vstack([once, loads * rng.integers(5, 25, 60)])
    return rng.integers(10, 50, 60), (a, [1] * 15 + [-INF] * 4, [1] * 15 + [45] * 4), (0, 1)


def cover(rng):
    a = sp.csr_array(rng.random((40, 80)) < 0.1)
    return rng.random(80) + 0.2, (a, 1, INF), (0, 1)


def integers(rng):
    a = rng.integers(-9, 10, (5, 10)) / 4
    return rng.integers(-9, 10, 10), (a, -INF, rng.integers(5, 40, 5)), (-20, 30)


def transport(rng):
    a = np.vstack([np.kron(np.eye(3), np.ones(4)), np.kron(np.ones(3), np.eye(4))])
    totals = a @ rng.integers(0, 30, 12)
    return rng.integers(1, 20, 12), (a, totals, totals), (0, INF)


def slack_bits(rng):
    a = np.r_[rng.integers(1, 30, 30), 2 ** np.arange(6)]
    return np.r_[-rng.integers(1, 50, 30), 2 ** np.arange(6)], ([a], 200, 200), (0, 1)


def makespan(rng):
    once, loads = np.kron(np.eye(12), np.ones(3)), np.kron(np.ones(12), np.eye(3))
    a = np.block([[once, np.zeros((12, 1))], [loads * rng.integers(1, 20, 36), -np.ones((3, 1))]])
    return np.eye(37)[-1], (a, [1] * 12 + [-INF] * 3, [1] * 12 + [0] * 3), (0, [1] * 36 + [INF])


KINDS = [knapsacks, assignment, cover, integers, transport, slack_bits, makespan]


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("kind", KINDS)
def test_a_linear_model_reaches_the_optimum_of_highs(kind, seed):
    c, rows, bounds = kind(np.random.default_rng(seed))
    rows, bounds = LinearConstraint(*rows), Bounds(*bounds)
    best = milp(c, constraints=rows, bounds=bounds, integrality=1, options={"mip_rel_gap": 0}).fun
    problem = qs.Problem(None, linear=c, constraints=rows, bounds=bounds)
    result = qs.solve(problem, target=best + 1e-6, iterations=10_000, seed=seed)
    assert result.status == "target"
    assert result.objective == pytest.approx(best) == c @ result.x
    assert min(map(np.min, rows.residual(result.x))) >= 0


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_repeats_at_any_thread_count(kind):
    def solutions(threads):
        c, rows, bounds = kind(np.random.default_rng(3))
        problem = qs.Problem(None, linear=c, constraints=rows, bounds=bounds)
        result = qs.solve(problem, iterations=60, seed=5, threads=threads, solutions=5)
        assert not any(map(problem.violations, result.solutions))
        assert result.objectives.tolist() == [problem.evaluate(x) for x in result.solutions]
        return result.solutions.tolist()

    assert solutions(1) == solutions(3)


@pytest.mark.parametrize("left_out", ["weighting", "exchange"])
def test_each_heuristic_alone_finds_a_quadratic_optimum(left_out):
    rng = np.random.default_rng(0)
    q = rng.normal(size=(26, 26))
    picks = np.array(list(itertools.combinations(range(26), 4)))
    best = q[picks[:, :, None], picks[:, None, :]].sum(axis=(1, 2)).max()
    problem = qs.Problem(q, maximize=True, constraints=(np.ones(26), 4, 4))
    with leaving_out(left_out):
        assert qs.solve(problem, iterations=100, seed=1).objective == pytest.approx(best)


def test_a_permutation_is_found_from_its_rows():
    cost = np.random.default_rng(0).integers(1, 100, (25, 25))
    lines = [
        sp.kron(sp.eye_array(25), np.ones((1, 25))),
        sp.kron(np.ones((1, 25)), sp.eye_array(25)),
    ]
    problem = qs.Problem(None, linear=cost.ravel(), constraints=[(a, 1, 1) for a in lines])
    assert (
        qs.solve(problem, seed=1, iterations=500).objective
        == cost[linear_sum_assignment(cost)].sum()
    )


def test_integers_jump_across_a_wide_range():
    wanted = np.random.default_rng(0).integers(-(10**6), 10**6, 30)
    problem = qs.Problem(np.eye(30), linear=-2 * wanted, bounds=(-(10**9), 10**9))
    assert qs.solve(problem, iterations=5, seed=1).x.tolist() == wanted.tolist()


@pytest.mark.parametrize("method", ["swarm", "tabu", "anneal", "bifurcation"])
def test_fixed_variables_of_a_plain_problem_keep_their_values(method):
    q = np.random.default_rng(0).normal(size=(40, 40))
    values = np.arange(28) % 2
    rest = q[28:, 28:] + np.diag(values @ (q + q.T)[:28, 28:])
    best = all_objectives(rest)[0] + values @ q[:28, :28] @ values
    result = qs.solve(
        q, method, fixed=dict(enumerate(values)), initial=[1] * 40, iterations=20, seed=1
    )
    assert result.x[:28].tolist() == values.tolist()
    assert result.objective == qs.Problem(q).evaluate(result.x) == pytest.approx(best)


def test_fixed_holds_for_spins_cuts_and_large_problems():
    spins = qs.Problem.ising({"s": 1, "t": 0}, {("s", "t"): -2})
    assert qs.solve(spins, fixed={"s": 1}).assignment == {"s": 1, "t": 1}
    ring = qs.Problem.maxcut([(k, (k + 1) % 60) for k in range(60)])
    result = qs.solve(ring, fixed={0: 1, 1: 1}, seed=1, solutions=3)
    assert result.objectives.tolist() == [58] * 3
    assert result.solutions[:, :2].all()


def test_an_unproven_infeasible_answer_is_marked_and_never_meets_a_target():
    # These are too large for a proof by HiGHS.
    even = 2 * np.random.default_rng(0).integers(1, 50, 40)
    even[0] = 2 * 10**8
    even[1] = -even[0]
    problem = qs.Problem(None, linear=np.ones(40), constraints=(even, 501, 501))
    seen = []
    with pytest.warns(RuntimeWarning, match="no feasible solution was found.*0 by 1"):
        result = qs.solve(problem, target=1e9, iterations=50, seed=1, callback=seen.append)
    assert (result.status, result.feasible, result.violations) == ("iterations", False, {0: 1})
    assert "INFEASIBLE breaks 1 constraint: 0 by 1" in str(result)
    assert result.trace == []
    assert {now.objective for now in seen} <= {INF}


def test_propagation_proves_a_large_model_infeasible():
    chain = sp.eye_array(99, 100) - sp.eye_array(99, 100, k=1)
    problem = qs.Problem(None, linear=np.ones(100), constraints=(chain, 0, INF))
    with pytest.warns(RuntimeWarning, match="the problem has no feasible solution"):
        result = qs.solve(problem, fixed={0: 0, 99: 1}, time_limit=60, seed=1)
    assert (result.status, sum(result.violations.values())) == ("infeasible", 1)
    assert qs.solve(problem, fixed={99: 1}).status == "optimal"


@pytest.mark.parametrize(
    ("row", "x", "amount"),
    [
        (([0.1, 0.2], 0.3, 0.3), [1, 1], 0),
        (([1e-12, 1e-12], -INF, 1.5e-12), [1, 1], 5e-13),
        (([0.5, 1e7], -INF, 1e7 + 0.49), [1, 1], 0.01),
        (([2**60, 1], -INF, 2**60), [1, 1], 1),
        (([0, 0], 1, 2), [1, 1], 1),
        (([0.3333333, 0.6666666], 1, 1), [1, 1], 0),
        (([0.333333, 0.666666], 1, 1), [1, 1], 0),
        (([0.333333, 0.666665], 1, 1), [1, 1], 2e-6),
        (([0.0000333, 0.0000666], 0.0001, 0.0001), [1, 1], 0),
        (([1, 1], -INF, 1.9999999), [1, 1], 0),
    ],
)
def test_the_tolerance_is_that_of_mip_solvers_and_none_for_integers(row, x, amount):
    found = qs.Problem(None, linear=[0, 0], constraints=row).violations(x)
    assert found == ({0: pytest.approx(amount, rel=1e-6, abs=0)} if amount else {})


def test_a_start_that_is_feasible_is_never_lost():
    c, rows, bounds = assignment(np.random.default_rng(1))
    problem = qs.Problem(None, linear=c, constraints=rows, bounds=bounds)
    first = qs.solve(problem, iterations=50, seed=1)
    assert qs.solve(problem, initial=first, time_limit=0).objective <= first.objective


def test_everything_may_be_given_by_label():
    frame = pd.DataFrame([[1, 2]], columns=["b", "a"])
    problem = qs.Problem(
        {("a", "a"): 1},
        linear={"a": -7, "b": -1},
        constraints=[(frame, None, 6), ({"b": 1}, 1, None)],
        bounds=(0, {"a": 9, "b": 9}),
    )
    assert qs.solve(problem).assignment == {"a": 2, "b": 2}
    assert problem.violations({"a": 9, "b": 0}) == {0: 12, 1: 1}
    assert "2 variables and 0 couplings, under 2 constraints" in repr(problem)


def test_three_constraints_are_not_taken_for_one():
    rows = [([[1, 0]], 1, 1), ([[0, 1]], 0, 0), ([[1, 1]], 0, 2)]
    assert qs.Problem(None, linear=[1, 1], constraints=rows).violations([0, 1]) == {0: 1, 1: 1}


def test_bounds_that_look_like_a_pair_for_each_variable_get_a_warning():
    with pytest.warns(UserWarning, match=r"lower = \(0, 3\) and upper = \(1, 5\)"):
        problem = qs.Problem(linear=[1, 1], bounds=[(0, 3), (1, 5)])
    assert qs.solve(problem).x.tolist() == [0, 3]
    assert qs.solve(qs.Problem(linear=[1, 1], bounds=((0, 3), (1, 5)))).x.tolist() == [0, 3]


def pair(**parts):
    return qs.Problem(None, linear={"a": -1, "b": 1}, **parts)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: pair(bounds=(0.2, 0.8)), ValueError, "'a' can take no whole value"),
        (lambda: pair(bounds=(0, [1, np.nan])), ValueError, "'b' is NaN"),
        (lambda: pair(bounds=[(0, 1)] * 3), TypeError, "bounds must be"),
        (lambda: pair(constraints=([1, 1, 1], 0, 1)), ValueError, "3 columns"),
        (lambda: pair(constraints=([1, np.inf], 0, 1)), ValueError, "constraint 0 is infinite"),
        (lambda: pair(constraints=([1, 1], 2, 1)), ValueError, "constraint 0 can't be"),
        (lambda: pair(constraints=([1, 1], [0, 0], 1)), ValueError, "lower limits"),
        (lambda: pair(constraints=([1e308, 1e308], 0, 1)), ValueError, "overflow"),
        (lambda: pair(constraints={"type": "eq"}), TypeError, "LinearConstraint"),
        (lambda: qs.Problem(np.eye(2), linear=[1]), ValueError, "linear must have 2"),
        (lambda: qs.solve(pair(), fixed={"c": 1}), ValueError, "'c', which is not a variable"),
        (lambda: qs.solve(pair(), fixed={"a": 2}), ValueError, "'a' is 2, but must be 0 or 1"),
        (lambda: qs.solve(pair(), "mopso", fixed={"a": 1}), ValueError, "'mopso' takes no fixed"),
        (lambda: qs.solve(pair(bounds=(0, 2)), "tabu"), ValueError, "'tabu' takes no constraints"),
        (lambda: pair(bounds=(0, 5)).evaluate([1.5, 0]), ValueError, "whole number from 0 to 5"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_frames_numbered_columns_go_by_their_numbers():
    row = pd.DataFrame([[1, 0, 0]], columns=[2, 0, 1])
    assert qs.solve(qs.Problem(None, linear=[1, 1, 1], constraints=(row, 1, 1))).x.tolist() == [
        0,
        0,
        1,
    ]


def test_a_large_knapsack_gets_a_good_answer_before_any_search():
    rng = np.random.default_rng(1)
    weights, values = rng.integers(1, 100, (2, 50_000))
    capacity = weights.sum()
    problem = qs.Problem(None, linear=-values, constraints=(weights, 0, capacity), bounds=(0, 5))
    result = qs.solve(problem, iterations=1, seed=1)
    order = np.argsort(-values / weights)
    relaxed = np.interp(capacity, np.cumsum(5 * weights[order]), np.cumsum(5 * values[order]))
    assert result.feasible
    assert -result.objective >= relaxed - 100


def test_a_long_chain_of_precedences_is_satisfied():
    n = 1000
    rows = np.eye(n - 1, n) - np.eye(n - 1, n, 1)
    problem = qs.Problem(None, linear=np.ones(n), constraints=(rows, 1, np.inf), bounds=(0, 2 * n))
    result = qs.solve(problem, iterations=10, seed=1)
    assert (result.feasible, result.objective) == (True, n * (n - 1) / 2)
