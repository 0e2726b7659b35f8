"""Constrained models as a user would write them, each with a specialist for its kind.

A generator returns the problem, and a function that gives the specialist's objective. Each
specialist is imported on use, as it may be missing.
"""

import itertools

import networkx as nx
import numpy as np
import scipy.sparse as sp

import quboswarm as qs


def ordering(seed, n=20):
    """A single-row layout: each pair's flow costs the length of all that lies between the two."""
    rng = np.random.default_rng(seed)
    flows = np.triu(rng.integers(1, 10, (n, n)) * (rng.random((n, n)) < 0.6), 1)
    lengths = rng.integers(1, 10, n)
    bit = {pair: k for k, pair in enumerate(itertools.combinations(range(n), 2))}

    def before(i, j):
        """As coefficients of the bits, and of a last one that is always 1."""
        form = np.zeros(len(bit) + 1)
        form[[bit[min(i, j), max(i, j)], -1]] = (1, 0) if i < j else (-1, 1)
        return sp.csr_array(form[None])

    firsts, seconds, weights = [], [], []
    for i, j in zip(*np.nonzero(flows), strict=True):
        for k in set(range(n)) - {i, j}:
            firsts += [before(i, k), before(j, k)]
            seconds += [before(k, j), before(k, i)]
            weights += [float(flows[i, j] * lengths[k])] * 2
    q = (sp.vstack(firsts).T @ sp.diags_array(weights) @ sp.vstack(seconds)).toarray()
    triangles = [
        {bit[i, j]: 1, bit[j, k]: 1, bit[i, k]: -1}
        for i, j, k in itertools.combinations(range(n), 3)
    ]
    problem = qs.Problem(
        q[:-1, :-1], linear=q[-1, :-1] + q[:-1, -1], offset=q[-1, -1], constraints=(triangles, 0, 1)
    )
    return problem, lambda: _best_layout(flows + flows.T, lengths)


def _best_layout(flows, lengths):
    """Dynamic programming over the sets that may come first (Picard and Queyranne, 1981)."""
    n = len(lengths)
    sets = np.arange(2**n)
    ties = np.zeros((n, 2**n), np.int16)
    cuts, sizes = np.zeros((2, 2**n), np.int64)
    for k in range(n):
        ties[:, 2**k : 2 ** (k + 1)] = ties[:, : 2**k] + flows[:, [k]]
        cuts[2**k : 2 ** (k + 1)] = cuts[: 2**k] + flows[k].sum() - 2 * ties[k, : 2**k]
        sizes[2**k : 2 ** (k + 1)] = sizes[: 2**k] + 1
    best = np.where(sets == 0, 0, np.inf)
    for size in range(n):
        layer = sets[sizes == size]
        for k in range(n):
            first = layer[layer >> k & 1 == 0]
            cost = best[first] + lengths[k] * (cuts[first] - ties[k, first])
            best[first | 1 << k] = np.minimum(best[first | 1 << k], cost)
    return best[-1]


def _mesh(seed, n, degree):
    graph = nx.random_geometric_graph(n, (degree / np.pi / n) ** 0.5, seed=seed)
    return nx.convert_node_labels_to_integers(graph)


def _one_each(items, choices):
    return sp.kron(sp.eye_array(items), np.ones((1, choices))), 1, 1


def partition(seed, n=1000, parts=8):
    """Cuts a geometric graph into parts, of which none is 3% above the mean, as in METIS."""
    graph = _mesh(seed, n, 12)
    inside = sp.kron(sp.triu(nx.adjacency_matrix(graph)), sp.eye_array(parts))
    sizes = sp.kron(np.ones((1, n)), sp.eye_array(parts)), 0, int(1.03 * n / parts)
    problem = qs.Problem(-inside, offset=len(graph.edges), constraints=[_one_each(n, parts), sizes])

    def metis():
        import pymetis

        return pymetis.part_graph(parts, [list(graph[u]) for u in range(n)], recursive=False)[0]

    return problem, metis


def modularity(seed, n=500, communities=20):
    graph = _mesh(seed, n, 8)
    adjacency = nx.to_numpy_array(graph)
    degrees = adjacency.sum(0)
    surplus = (adjacency - np.outer(degrees, degrees) / degrees.sum()) / degrees.sum()
    problem = qs.Problem(
        sp.kron(surplus, sp.eye_array(communities), "coo"),
        maximize=True,
        constraints=_one_each(n, communities),
    )
    return problem, lambda: nx.community.modularity(
        graph, nx.community.louvain_communities(graph, seed=1)
    )


def job_shop(seed, jobs=8, machines=6):
    """Manne's model: integer starts, and a bit for the order of each two jobs on a machine."""
    rng = np.random.default_rng(seed)
    times = rng.integers(1, 100, (jobs, machines))
    routes = [rng.permutation(machines).tolist() for _ in range(jobs)]
    big, rows = int(times.sum()), []
    upper = dict.fromkeys([*np.ndindex(jobs, machines), "end"], big)
    for job, route in enumerate(routes):
        steps = [(job, machine) for machine in route]
        rows += [({b: 1, a: -1}, times[a], None) for a, b in itertools.pairwise([*steps, "end"])]
    for machine in range(machines):
        for a, b in itertools.combinations([(job, machine) for job in range(jobs)], 2):
            upper[a, b] = 1
            rows.append(({b: 1, a: -1, (a, b): -big}, times[a] - big, None))
            rows.append(({a: 1, b: -1, (a, b): big}, times[b], None))
    linear = {label: int(label == "end") for label in upper}
    problem = qs.Problem(None, linear=linear, constraints=rows, bounds=(0, upper))
    return problem, lambda: _best_makespan(times, routes)


def _best_makespan(times, routes):
    from ortools.sat.python import cp_model

    model, horizon = cp_model.CpModel(), int(times.sum())
    end = model.new_int_var(0, horizon, "")
    starts = {step: model.new_int_var(0, horizon, "") for step in np.ndindex(times.shape)}
    for job, route in enumerate(routes):
        following = [*(starts[job, machine] for machine in route[1:]), end]
        for machine, later in zip(route, following, strict=True):
            model.add(later >= starts[job, machine] + int(times[job, machine]))
    for machine in range(times.shape[1]):
        model.add_no_overlap(
            model.new_fixed_size_interval_var(starts[job, machine], int(time), "")
            for job, time in enumerate(times[:, machine])
        )
    model.minimize(end)
    solver = cp_model.CpSolver()
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value


def facility_location(seed, sites=30, clients=100, spare=None):
    """Each client takes one open site. With `spare`, the sites hold that many times the demand."""
    rng = np.random.default_rng(seed)
    points = rng.random((clients + sites, 2))
    demands = rng.integers(5, 36, clients)
    apart = np.linalg.norm(points[:clients, None] - points[clients:], axis=2)
    costs = np.rint(np.append(10 * demands[:, None] * apart, rng.uniform(200, 600, sites)))
    taken, _, _ = _one_each(clients, sites)
    opened = sp.kron(np.ones((clients, 1)), sp.eye_array(sites))
    rows = [
        (sp.hstack([taken, sp.csr_array((clients, sites))]), 1, 1),
        (sp.hstack([sp.eye_array(clients * sites), -opened]), -np.inf, 0),
    ]
    if spare:
        room = np.rint(rng.uniform(0.5, 1.5, sites) * spare * demands.sum() / sites)
        loads = sp.kron(demands[None], sp.eye_array(sites))
        rows.append((sp.hstack([loads, -sp.diags_array(room)]), -np.inf, 0))

    def proven():
        from scipy.optimize import milp

        return round(
            milp(
                costs, constraints=rows, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0}
            ).fun
        )

    return qs.Problem(None, linear=costs, constraints=rows), proven
