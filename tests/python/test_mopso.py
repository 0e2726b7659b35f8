import numpy as np
import pytest
import scipy.sparse

import quboswarm as qs


@pytest.mark.parametrize("name", ["gka6a", "gka7a", "gka1b"])
def test_reaches_the_optimum_where_the_paper_always_does(name):
    problem = qs.instances.load(name)
    assert qs.solve(problem, "mopso", seed=1, iterations=500).objective == problem.best_known


@pytest.mark.parametrize(("n", "density"), [(40, 0.5), (600, 0.005)])
def test_answer_is_the_best_rounded_point_of_a_true_front(n, density):
    q = scipy.sparse.random(n, n, density, random_state=1).toarray()
    q[q > 0] -= 0.5
    problem = qs.Problem(q, offset=3, maximize=True)
    result = qs.solve(problem, "mopso", seed=2, iterations=30, particles=200)
    x, f = result.front.x, result.front.f
    np.testing.assert_allclose(f[:, 0], ((x @ q) * x).sum(axis=1) + 3, rtol=1e-4)
    np.testing.assert_allclose(f[:, 1], (x * (1 - x)).sum(axis=1), rtol=1e-4)
    assert (np.diff(f, axis=0) > 0).all()
    assert result.objective == max(problem.evaluate(point >= 0.5) for point in x)


def test_a_swarm_too_large_is_refused_with_its_size():
    with pytest.raises(ValueError, match=r"would need \d+\.\d TiB"):
        qs.solve(qs.instances.load("gka5f"), "mopso", particles=10**9)
