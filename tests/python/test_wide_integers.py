"""Integers with no bounds or very wide ones, against brute force over a box around the optimum."""

import itertools
import math

import dimod
import numpy as np
import pytest

import quboswarm as qs

INF = math.inf


def box(*ranges):
    return np.array(list(itertools.product(*ranges)))


def least(problem, points):
    return min(problem.evaluate(x) for x in points if not problem.violations(x))


@pytest.mark.parametrize("seed", range(40))
def test_deviations_from_a_goal(seed):
    rng = np.random.default_rng(seed)
    a, b, up, down = rng.integers(1, [12, 12, 4, 4])
    goal, costs, squares = rng.integers(-9, 40), rng.integers(0, 5, 2), rng.integers(0, 2, 2)
    problem = qs.Problem(
        np.diag([0, 0, *squares]),
        linear=[*rng.integers(-6, 6, 2), *costs],
        constraints=([a, b, -up, down], goal, goal),
        bounds=(0, [2, 2, INF, INF]),
    )
    points = box(range(3), range(3), range(60), range(45))
    points = points[points @ [a, b, -up, down] == goal]
    if len(points):
        result = qs.solve(problem, seed=1)
        assert (result.status, result.objective) == ("optimal", least(problem, points))


def test_deviations_need_no_feasible_solution_to_be_bounded():
    """Parity makes the other row impossible, so only the pair's own argument can bound them."""
    rows = [([7, 11, -1, 1], 27, 27), ([2, -2, 0, 0], 1, 1)]
    problem = qs.Problem(linear=[0, 0, 2, 3], constraints=rows, bounds=(0, [5, 5, INF, INF]))
    with pytest.warns(RuntimeWarning, match="has no feasible solution"):
        assert qs.solve(problem).status == "infeasible"


@pytest.mark.parametrize("seed", range(60))
def test_free_integers_under_a_convex_objective(seed):
    """The last variable is a bit, which shifts the others' centre."""
    rng = np.random.default_rng(seed)
    root = rng.integers(-2, 3, (2, 2)) + np.array([[0.5, 0], [0, 0.25]])
    q = np.zeros((3, 3))
    q[:2, :2], q[:, 2] = root @ root.T + np.eye(2) / 2, rng.integers(-5, 6, 3)
    c, sign = rng.integers(-12, 13, 3), rng.choice([-1, 1])
    a, limit = rng.choice([-3, -2, 1, 5], 3), rng.integers(-9, 10)
    rows = [[], [(a, limit, INF)], [([3, 5, a[2]], limit, limit)]][seed % 3]
    lower = [-INF, rng.choice([-INF, 0]), 0]
    problem = qs.Problem(
        sign * q,
        linear=sign * c,
        maximize=sign < 0,
        constraints=rows,
        bounds=(lower, [INF, INF, 1]),
    )
    points = box(range(-60, 61), range(int(max(lower[1], -60)), 61), range(2))
    for row, low, high in rows:
        points = points[(low <= points @ row) & (points @ row <= high)]
    best = ((points @ q + c) * points).sum(axis=1).min()
    result = qs.solve(problem, seed=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(sign * best))


@pytest.mark.parametrize(
    ("rows", "least"),
    [
        (([[1, 1, 1], [1, -1, -1]], [100, 30], None), 4838),
        (([[1, 1, 0], [1, -1, 0]], [2000, 30], None), 2_000_450),
        (([[1, 1, 1], [1, -1, 2]], [1000, 3], [1000, 3]), 427_718),
    ],
)
def test_free_integers_that_rows_keep_far_from_the_centre(rows, least):
    problem = qs.Problem(np.eye(3), constraints=rows, bounds=(None, None))
    assert qs.solve(problem, target=least, seed=1).objective == least


def test_many_free_integers_far_from_zero():
    wanted = np.random.default_rng(0).integers(-(10**5), 10**5, 200)
    problem = qs.Problem(np.eye(200), linear=-2 * wanted, bounds=(None, None))
    assert qs.solve(problem, iterations=20, seed=1).x.tolist() == wanted.tolist()


@pytest.mark.parametrize(
    ("q", "linear", "rows"),
    [
        ([[1, -2], [0, 1]], [-1, 0], ()),
        ([[1, -3], [0, 1]], [0, 0], ()),
        ([[1, 0], [0, 0]], [0, -1], ()),
        ([[0, 0], [0, 0]], [1, -2], ([1, -1], 3, 3)),
    ],
)
def test_an_objective_with_no_least_value_is_unbounded(q, linear, rows):
    with pytest.warns(RuntimeWarning, match="is unbounded"):
        result = qs.solve(qs.Problem(q, linear=linear, constraints=rows, bounds=(0, INF)))
    assert (result.status, result.x.dtype) == ("unbounded", np.int64)


def test_a_start_beyond_the_implied_bounds_is_not_lost():
    problem = qs.Problem(linear=[2, 3], constraints=([-1, 1], 4, 4), bounds=(0, INF))
    result = qs.solve(problem, initial=[500, 504], target=1e9)
    assert (result.feasible, result.x.tolist()) == (True, [500, 504])


def product_model(number, most):
    x = [dimod.Integer(k, lower_bound=2, upper_bound=most) for k in range(2)]
    cqm = dimod.CQM()
    cqm.set_objective(x[0])
    cqm.add_constraint(x[0] * x[1] == number)
    return cqm


@pytest.mark.parametrize(("p", "q", "most"), [(1009, 1013, 5000), (7919, 104729, 10**6)])
def test_a_product_is_factored(p, q, most):
    result = qs.solve(product_model(p * q, most), seed=1)
    assert (result.status, result.x.tolist()) == ("optimal", [p, q])


def test_a_prime_is_proven_to_have_no_factors():
    with pytest.warns(RuntimeWarning, match="has no feasible solution"):
        result = qs.solve(product_model(1000003, 5000), seed=1)
    assert (result.status, *result.violations.values()) == ("infeasible", 1)


@pytest.mark.parametrize("seed", range(20))
def test_splitting_domains_finds_the_best_few(seed):
    rng = np.random.default_rng(seed)
    q, c, a = rng.integers(-9, 10, (2, 2)), rng.normal(size=2) * 3000, rng.integers(1, 50, 2)
    limit = int(a @ rng.integers(-900, 900, 2))
    problem = qs.Problem(q, linear=c, constraints=(a, limit, limit + 2), bounds=(-1100, 1100))
    first = np.repeat(np.arange(-1100, 1101), 3)
    second, rest = np.divmod(limit + np.tile(np.arange(3), 2201) - a[0] * first, a[1])
    points = np.column_stack([first, second])[(rest == 0) & (abs(second) <= 1100)]
    best = np.sort(((points @ q + c) * points).sum(axis=1))[:3]
    result = qs.solve(problem, solutions=3, seed=1)
    assert (result.status, result.objectives) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("upper", [-3, 4])
def test_a_bound_that_only_presolve_implies_is_kept(upper):
    """Once the pairs are bits, each wide integer is seen to be best at its upper bound."""
    count = 30
    q = {(("pair", k), ("wide", k)): -0.5 for k in range(count)}
    ends = {label: (1, 2) if label[0] == "pair" else (-INF, upper) for pair in q for label in pair}
    bounds = [{label: both[side] for label, both in ends.items()} for side in (0, 1)]
    result = qs.solve(qs.Problem(q, bounds=bounds), iterations=20, seed=1)
    assert result.objective == count * min(-upper, -upper / 2)


def test_the_least_violating_answer_is_near_where_propagation_diverges():
    """With y <= -1, the left side is at least -8 wherever x >= -2."""
    x, y = dimod.Integer("x", lower_bound=-2), dimod.Integer("y", lower_bound=-1, upper_bound=2)
    model = dimod.CQM()
    model.set_objective(-50_000 * x)
    model.add_constraint(-3 * x - 7 * x * y == -92)
    model.add_constraint(y <= -1)
    with pytest.warns(RuntimeWarning, match="feasible solution"):
        result = qs.solve(model, iterations=50, seed=1)
    assert sum(result.violations.values()) <= 3
