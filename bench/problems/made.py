"""Problems that the benchmark makes itself, as families on which nothing was published."""

import networkx as nx
import numpy as np
import scipy.sparse


def _spin_glass(n, edges, weights):
    """The QUBO whose minimum is minus the maximum cut."""
    i, j = np.asarray(edges).T
    strength = np.bincount(i, weights, n) + np.bincount(j, weights, n)
    return scipy.sparse.coo_array((2 * weights, (i, j)), (n, n)) - scipy.sparse.diags_array(
        strength
    )


def _edges(graph):
    return np.array(nx.convert_node_labels_to_integers(graph).edges)


def gaussian_dense(rng, n=1500):
    return rng.normal(size=(n, n))


def lattice(rng, side=20, gaussian=False):
    edges = _edges(nx.grid_graph([side] * 3, periodic=True))
    weights = rng.normal(size=len(edges)) if gaussian else rng.choice([-1.0, 1.0], len(edges))
    return _spin_glass(side**3, edges, weights)


def regular(rng, n=10_000, degree=3):
    edges = _edges(nx.random_regular_graph(degree, n, seed=rng))
    return _spin_glass(n, edges, np.ones(len(edges)))


def hubs(rng, n=5000):
    edges = _edges(nx.barabasi_albert_graph(n, 4, seed=rng))
    return _spin_glass(n, edges, np.ones(len(edges)))


def independent_set(rng, n=3000, degree=10):
    i, j = _edges(nx.gnm_random_graph(n, n * degree // 2, seed=rng)).T
    clashes = scipy.sparse.coo_array((np.full(len(i), 2.0), (i, j)), (n, n))
    return clashes - scipy.sparse.eye_array(n)


def heavy_tailed(rng, n=3000, degree=8):
    edges = _edges(nx.gnm_random_graph(n, n * degree // 2, seed=rng))
    return _spin_glass(n, edges, rng.standard_t(1.3, len(edges)))


def random_sparse(rng, n):
    """Three real entries for each variable."""
    places = rng.integers(n, size=(2, 3 * n), dtype=np.int32)
    return scipy.sparse.coo_array((rng.normal(size=3 * n), places), (n, n))


FAMILIES = {
    "Gaussian dense": gaussian_dense,
    "3-D lattice, ±1": lattice,
    "3-D lattice, Gaussian": lambda rng: lattice(rng, gaussian=True),
    "3-regular": regular,
    "10-regular": lambda rng: regular(rng, 4000, 10),
    "hubs": hubs,
    "independent set": independent_set,
    "independent set, dense": lambda rng: independent_set(rng, 1000, 100),
    "heavy-tailed": heavy_tailed,
}
