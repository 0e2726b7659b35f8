import numpy as np
import pytest

import quboswarm as qs

GKA = [name for name in qs.instances.names() if name.startswith("gka")]


def test_best_known_values_are_the_published_ones(best_known):
    assert len(GKA) == 45
    for name in qs.instances.names():
        assert qs._core.best_known(name) == best_known[name]


@pytest.mark.parametrize("name", GKA)
def test_gka_matches_the_published_file_entry_by_entry(name, data):
    problem = qs.instances.load(name)
    i, j, value = np.loadtxt(data / "gka" / f"{name}.sparse", skiprows=1, dtype=int).T
    published = np.zeros((problem.n, problem.n))
    published[i - 1, j - 1] = value
    generated = np.diag(problem._model.linear())
    rows, columns, couplings = problem._model.couplings()
    generated[rows, columns] = couplings / 2
    np.testing.assert_array_equal(generated, published)


@pytest.mark.parametrize(("name", "total"), [("p3000.1", 28512), ("p7000.3", 667130)])
def test_palubeckis_entries_have_the_known_sum(name, total):
    problem = qs.instances.load(name)
    assert problem.evaluate(np.ones(problem.n)) == total


def test_bad_recipes_are_refused():
    with pytest.raises(ValueError, match="no instance 'gka99'"):
        qs.instances.load("gka99")
    with pytest.raises(ValueError, match="density"):
        qs.instances.pardalos_rodgers(5, 50, 1)
    with pytest.raises(ValueError, match="would need"):
        qs.instances.palubeckis(10**7, 0.5, 1)
