"""Models whose good moves change many variables at once, against their specialists."""

import numpy as np
import pytest
import scipy.sparse as sp

import quboswarm as qs
from bench.measure import load_public
from bench.mip_peers import Linear
from bench.problems import structured
from reference import all_objectives


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("make", "size"), [(structured.ordering, (14,)), (structured.facility_location, (12, 40))]
)
def test_small_models_reach_their_proven_optima(make, size, seed):
    problem, specialist = make(seed, *size)
    optimum = specialist()
    assert qs.solve(problem, target=optimum, iterations=3000, seed=1).objective == optimum


def test_modularity_is_within_two_percent_of_louvain():
    problem, louvain = structured.modularity(0, 400, 16)
    result = qs.solve(problem, iterations=60, seed=1)
    assert result.objective > 0.98 * louvain()
    assert result.statistics["multilevel"]["successes"] > 0


@pytest.mark.usefixtures("data")
@pytest.mark.parametrize("name", ["stn243.lp", "air03.mps", "QPLIB_3803.lp"])
def test_published_values(name):
    problem, best = load_public(name)
    assert qs.solve(problem, target=best, iterations=20_000, seed=1).objective == best


@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize("maximize", [False, True])
def test_linearised_products_return_to_the_objective(continuous, maximize):
    q = np.triu(np.random.default_rng(1).integers(-50, 51, (16, 16)))
    linear, sense = Linear.of(qs.Problem(q)), -1 if maximize else 1
    problem = qs.Problem(
        None,
        linear=sense * linear.costs,
        constraints=(linear.rows, linear.low, linear.high),
        integrality=(np.arange(len(linear.costs)) < 16) | (not continuous),
        maximize=maximize,
    )
    result = qs.solve(problem, iterations=5, seed=1)
    assert (result.feasible, sense * result.objective) == (True, all_objectives(q)[0])
    assert result.statistics["linearised"]["successes"] == 1


def test_the_k_best_include_products_below_their_best_value():
    n, pairs = 30, [(i, (i + 1) % 30) for i in range(30)]
    rows = [({pair: 1, end: -1}, None, 0) for pair in pairs for end in pair]
    linear = dict.fromkeys(range(n), 100) | {pair: k + 1 for k, pair in enumerate(pairs)}
    problem = qs.Problem(None, linear=linear, constraints=rows, maximize=True)
    result = qs.solve(problem, solutions=3, iterations=100, seed=1)
    assert (result.objectives - sum(linear.values())).tolist() == [0, -1, -2]


def test_large_neighbourhoods_serve_only_a_model_with_regions():
    n, rng = 2000, np.random.default_rng(0)
    here = np.repeat(np.arange(n), 3)
    near, far = (here + np.tile([0, 1, 5], n)) % n, rng.integers(n, size=3 * n)
    results = []
    for columns in (near, far):
        rows = sp.csr_array((np.ones(3 * n), (here, columns)), (n, n))
        q = sp.csr_array((rng.integers(1, 50, 3 * n), (here, columns)), (n, n))
        results.append(qs.solve(qs.Problem(q, constraints=(rows, 1, None)), iterations=200, seed=1))
    assert results[0].statistics["lns"]["successes"] > 0
    assert "lns" not in results[1].statistics
