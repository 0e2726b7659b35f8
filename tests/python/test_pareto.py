import itertools
import logging
import pickle

import dimod
import moocore
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import quboswarm as qs
from quboswarm import _core, _pareto
from reference import corners, run_python

HEURISTICS_ONLY = ["front_enumeration"]


@pytest.fixture
def set_parameter():
    yield lambda name, value: _core.set_parameter(name, value, value)
    for name, low, high, *_ in _core.parameters():
        _core.set_parameter(name, low, high)


def true_front(values, maximize=False):
    """The distinct non-dominated rows, sorted. They must be exact."""
    values = np.unique(np.array(values, float), axis=0)
    return values[moocore.is_nondominated(values, maximise=maximize)] if len(values) else values


def assert_is(front, expected):
    assert len(front.f) == len(expected)
    if len(expected):
        np.testing.assert_allclose(np.unique(front.f.round(9), axis=0), expected, atol=1e-9)


def search(problems, without, **options):
    options = dict.fromkeys(_pareto.OPTIONS) | {"device": "auto"} | options
    return _pareto.search(problems, None, options, 0.0, without=without)


def knapsack(n, objectives=2, seed=0):
    rng = np.random.default_rng(seed)
    profits, weights = rng.integers(1, 60, (objectives, n)), rng.integers(1, 60, n)
    limit = (weights, 0, weights.sum() // 2)
    problems = [qs.Problem(linear=p, constraints=limit, maximize=True) for p in profits]
    return problems, profits, weights


def random_qubos(n, objectives, seed=0):
    return np.random.default_rng(seed).integers(-50, 51, (objectives, n, n))


def drawn(seed):
    """Problems in tenths, each with its own order, bounds and row, and their front in tenths."""
    rng = np.random.default_rng(seed)
    n, count = rng.integers(1, 6), rng.integers(2, 7)
    kinds = rng.choice([1, 3], n, p=[0.85, 0.15])
    points = np.array(list(itertools.product(range(-2, 4), repeat=n)))
    is_allowed, problems, values = np.ones(len(points), bool), [], []
    unit, senses = rng.choice([1, 10]), rng.random(count) < 0.5
    for maximize in senses:
        Q = rng.integers(-9, 10, (n, n)) * (rng.random((n, n)) < rng.choice([0, 0.6]))
        c, a, offset = rng.integers(-20, 21, n), rng.integers(-3, 4, n), rng.integers(-99, 99)
        lower = np.where(kinds == 3, rng.integers(1, 3, n), rng.integers(-2, 1, n))
        upper = rng.integers(2, 4, n)
        low, high = rng.choice([-np.inf, -np.inf, -3, 1]), rng.choice([np.inf, np.inf, 4, 1])
        inside = ((lower <= points) & (points <= upper)) | (points == 0)
        is_allowed &= inside.all(axis=1) & (low <= points @ a) & (points @ a <= high)
        values.append(((points @ Q) * points).sum(axis=1) + points @ c + offset)
        order = rng.permutation(n) if problems else np.arange(n)
        problems.append(
            qs.Problem(
                Q[order][:, order] / unit,
                linear=c[order] / unit,
                offset=offset / unit,
                maximize=bool(maximize),
                labels=[f"v{i}" for i in order],
                constraints=(a[order] / unit, low / unit, high / unit),
                bounds=(lower[order], upper[order]),
                integrality=kinds[order],
            )
        )
    values = np.column_stack(values)
    by_point = dict(zip(map(tuple, points[is_allowed]), values[is_allowed] / unit, strict=True))
    return problems, true_front(values[is_allowed], senses) / unit, by_point


@pytest.mark.filterwarnings("ignore:.*no feasible solution")
@pytest.mark.parametrize("seed", range(60))
def test_a_small_front_is_that_of_brute_force(seed):
    problems, expected, by_point = drawn(seed)
    front = qs.pareto(problems, seed=seed, threads=1)
    assert front.complete
    assert front.status == ("optimal" if len(expected) else "infeasible")
    assert_is(front, expected)
    for x, f in zip(front.x, front.f, strict=True):
        np.testing.assert_allclose(f, by_point[tuple(x)], atol=1e-9)
    assert (np.diff(front.f[:, 1]) >= 0).all()


@pytest.mark.parametrize("objectives", [2, 3])
def test_heuristics_find_the_points_inside_the_hull(objectives):
    problems, profits, weights = knapsack(18, objectives)
    x = corners(18)
    expected = true_front(x[x @ weights <= weights.sum() // 2] @ profits.T, maximize=True)
    front = search(problems, HEURISTICS_ONLY, iterations=60, seed=0)
    assert (front.complete, front.status, front.iterations) == (False, "iterations", 60)
    assert_is(front, expected)
    assert (front.x @ weights <= weights.sum() // 2).all()


@pytest.mark.parametrize("without", [[], HEURISTICS_ONLY])
def test_a_cut_and_its_complement_are_one_point(without):
    edges = list(nx.random_regular_graph(3, 12, seed=1).edges)
    weights = np.random.default_rng(0).integers(-999, 1000, (3, len(edges)))
    graphs = [nx.Graph(edges) for _ in weights]
    for graph, own in zip(graphs, weights / 1000, strict=True):
        nx.set_edge_attributes(graph, dict(zip(edges, own, strict=True)), "weight")
    first, second = np.array(edges).T
    is_cut = corners(12)[:, first] != corners(12)[:, second]
    front = search([qs.Problem.maxcut(graph) for graph in graphs], without, iterations=100, seed=0)
    assert_is(front, true_front(is_cut @ weights.T, maximize=True) / 1000)


def spin_polynomials():
    rng = np.random.default_rng(0)
    keys = [(i,) for i in range(8)] + [tuple(rng.choice(8, 3, replace=False)) for _ in range(12)]
    terms = [dict(zip(keys, rng.integers(-9, 10, 20).tolist(), strict=True)) for _ in range(2)]
    spins = 2 * corners(8) - 1
    values = [sum(w * spins[:, key].prod(axis=1) for key, w in own.items()) for own in terms]
    return [qs.Problem.polynomial(own, spins=True) for own in terms], np.column_stack(values), False


def cliques():
    graph = nx.gnp_random_graph(10, 0.6, seed=0)
    weights = np.random.default_rng(0).integers(1, 20, (2, 10))
    values = [weights[:, own].sum(axis=1) for own in nx.enumerate_all_cliques(graph)]
    return [qs.Problem(graph, kind="clique", linear=own) for own in weights], values, True


def discrete_models():
    rng, cases, models = np.random.default_rng(0), {"a": 3, "b": 4, "c": 2}, []
    for order in ("abc", "cab"):
        models.append(model := dimod.DiscreteQuadraticModel())
        for label in order:
            model.add_variable(cases[label], label)
            model.set_linear(label, rng.integers(-9, 10, cases[label]))
        model.set_quadratic("a", "b", rng.integers(-9, 10, (3, 4)))
    points = itertools.product(*map(range, cases.values()))
    values = [[own.energy(dict(zip(cases, x, strict=True))) for own in models] for x in points]
    return models, values, False


def soft_and_quadratic_rows():
    rng, x, models = np.random.default_rng(0), list(dimod.Binaries(range(7))), []
    for penalty in ("linear", "quadratic"):
        models.append(model := dimod.ConstrainedQuadraticModel())
        model.set_objective(dimod.quicksum(int(rng.integers(-9, 3)) * own for own in x))
        model.add_constraint(dimod.quicksum(x[1:]) <= 2, weight=2.5, penalty=penalty)
    models[0].add_constraint(x[0] * x[1] + x[2] * x[3] - x[4] <= 0)
    sets = [dimod.SampleSet.from_samples_cqm(corners(7), own) for own in models]
    values = np.column_stack([own.record.energy for own in sets])
    return models, values[sets[0].record.is_feasible], False


@pytest.mark.parametrize("without", [[], HEURISTICS_ONLY])
@pytest.mark.parametrize(
    "make", [spin_polynomials, cliques, discrete_models, soft_and_quadratic_rows]
)
def test_every_kind_of_problem_has_its_front(make, without):
    given, values, maximize = make()
    problems = _pareto._as_problems(given)
    front = search(problems, without, iterations=40, seed=0)
    assert len(front.f) > 1
    assert_is(front, true_front(values, maximize))
    for k, f in enumerate(front.f):
        assert [problem.evaluate(front.assignment(k)) for problem in problems] == f.tolist()


def test_continuous_points_lie_on_the_front_and_are_evenly_spread(set_parameter):
    set_parameter("even_points", 16)
    box = {"bounds": (-5, 5), "integrality": 0}
    centres = np.array([[0.0, 0], [3, 4]])
    problems = [qs.Problem(np.eye(2), linear=-2 * c, offset=c @ c, **box) for c in centres]
    front = qs.pareto(problems, seed=0)
    assert not front.complete
    assert len(front.f) >= 30
    np.testing.assert_allclose(np.sqrt(front.f.clip(0)).sum(axis=1), 5, atol=2e-3)
    np.testing.assert_allclose(front.f.min(axis=0), 0, atol=1e-6)
    gaps = np.linalg.norm(np.diff(front.f, axis=0), axis=1)
    assert gaps.max() < 3 * gaps.mean()


def test_the_points_of_a_mixed_front_are_efficient(set_parameter):
    set_parameter("even_points", 16)
    rng = np.random.default_rng(1)
    costs, weights = -rng.integers(1, 20, (2, 6)), rng.integers(1, 9, 6)
    more = {"constraints": (weights, 0, 12), "integrality": [1, 1, 1, 0, 0, 0]}
    front = qs.pareto([qs.Problem(linear=c, **more) for c in costs], seed=0)
    assert len(front.f) > 20
    assert (front.x @ weights <= 12 + 1e-6).all()
    for f in front.f:
        best = linprog(
            costs.sum(axis=0),
            np.vstack([weights, costs]),
            np.r_[12, f] + 1e-6,
            bounds=(0, 1),
            integrality=more["integrality"],
        )
        assert best.fun > f.sum() - 1e-2


def test_a_seed_repeats_at_any_thread_count():
    problems = knapsack(80, 3)[0]
    one, two = (qs.pareto(problems, iterations=40, seed=5, threads=t) for t in (1, 2))
    np.testing.assert_array_equal(one.x, two.x)
    assert one.seed == 5
    assert moocore.is_nondominated(one.f, maximise=True).all()


def test_with_no_limit_it_stops_by_itself():
    front = qs.pareto(random_qubos(36, 2), seed=0)
    assert (front.status, front.complete) == ("converged", False)


def test_a_full_archive_keeps_the_extremes_and_a_spread(set_parameter):
    values = 2 ** np.arange(12)
    set_parameter("archive_capacity", 200)
    with pytest.warns(RuntimeWarning, match="200 points"):
        front = qs.pareto([qs.Problem(linear=values), qs.Problem(linear=-values)], seed=0)
    assert (front.thinned, front.complete) == (True, False)
    assert len(front.f) <= 200
    assert front.f[[0, -1], 0].tolist() == [4095, 0]
    assert abs(np.diff(front.f[:, 0])).max() <= 4 * 4096 / 200


def test_the_front_is_labelled_printed_and_pickled():
    front = qs.pareto([{("a",): 1, ("b",): 2}, {("b",): -3, ("a",): -1}], seed=1)
    assert list(front.labels) == ["a", "b"]
    assert front.f.tolist() == [[3, -4], [2, -3], [1, -1], [0, 0]]
    assert front.assignment(1) == {"a": 0, "b": 1}
    lines = str(pickle.loads(pickle.dumps(front))).splitlines()
    assert lines[0] == "Front(4 points in 2 variables): complete"
    assert lines[2].split() == ["0", "3", "-4"]


def test_log_and_progress_change_nothing(caplog, capsys):
    problems = knapsack(60)[0]
    quiet = qs.pareto(problems, iterations=20, seed=0)
    with caplog.at_level(logging.INFO):
        loud = qs.pareto(problems, iterations=20, seed=0, log=logging.getLogger(), progress=True)
    np.testing.assert_array_equal(quiet.x, loud.x)
    assert f"Status: iterations, {len(loud.f)} points" in caplog.text
    assert "by weighted_sum" in caplog.text
    assert f"{len(loud.f)} on the front" in capsys.readouterr().err
    assert loud.statistics["walk"]["calls"] > 0


def test_ctrl_c_keeps_the_front():
    script = """
        import logging, signal, numpy as np, quboswarm as qs
        class Interrupt(logging.Handler):
            def emit(self, record):
                if " by walk" in record.getMessage():
                    signal.raise_signal(signal.SIGINT)
        signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
        log = logging.Logger("front")
        log.addHandler(Interrupt())
        try:
            qs.pareto(np.random.default_rng(0).normal(size=(3, 90, 90)), time_limit=100, log=log)
        except KeyboardInterrupt as interrupt:
            print(interrupt.result.status, len(interrupt.result.f) > 3)
    """
    assert run_python(script) == "stopped True\n"


@pytest.mark.filterwarnings("ignore:no feasible solution")
def test_edge_cases_give_valid_fronts():
    empty = qs.pareto([qs.Problem(np.zeros((0, 0)), offset=k) for k in (1, 2)])
    assert (empty.f.tolist(), empty.complete) == ([[1, 2]], True)
    hurried = qs.pareto(random_qubos(200, 2), time_limit=0)
    assert hurried.status == "time_limit"
    assert hurried.x.shape == (len(hurried.f), 200)


def test_constraints_that_conflict_only_together_are_infeasible():
    ones = np.ones(60)
    problems = [qs.Problem(linear=ones, constraints=(ones, *ends)) for ends in [(0, 20), (21, 60)]]
    with pytest.warns(RuntimeWarning, match="no feasible solution in common"):
        front = qs.pareto(problems)
    assert (front.status, front.f.shape) == ("infeasible", (0, 2))


FREE = qs.Problem(linear=[1], bounds=(-np.inf, np.inf))


@pytest.mark.parametrize(
    ("given", "options", "error", "message"),
    [
        ([[[1]]], {}, ValueError, "2 to 6 problems, not 1"),
        ([[[1]]] * 7, {}, ValueError, "2 to 6 problems, not 7"),
        ([{("a",): 1}, {("b",): 1}], {}, ValueError, "0 has 'a', and only problem 1 has 'b'"),
        ([[[1]], [[1, 2]]], {}, ValueError, "problem 1: "),
        ([[[1]], qs.Problem.ising([1], {})], {}, ValueError, "spin in one problem"),
        ([[[1]], qs.Problem([[1]], bounds=(2, 3))], {}, ValueError, "variable 0 can take no"),
        ([FREE, FREE], {}, ValueError, "unbounded"),
        (qs.Problem([[1]]), {}, TypeError, "a list of problems"),
        ([[[1]]] * 2, {"particles": 5}, TypeError, "particles is for a front of a function"),
        ([[[1]]] * 2, {"time_limit": -1}, ValueError, "time_limit"),
        ([[[1]]] * 2, {"device": "tpu"}, ValueError, "device"),
    ],
)
def test_bad_input_is_refused_with_its_cause(given, options, error, message):
    with pytest.raises(error, match=message):
        qs.pareto(given, **options)


@pytest.mark.parametrize("step", [1, 1.5])
def test_a_huge_offset_merges_no_points(step):
    rising = qs.Problem(linear=[step], bounds=(0, 1000), offset=1e15)
    front = qs.pareto([rising, qs.Problem(linear=[-1], bounds=(0, 1000))])
    assert front.complete
    assert sorted(front.x[:, 0]) == list(range(1001))


@pytest.mark.parametrize("unit", [1, 0.1])
def test_a_heavy_soft_constraint_merges_no_points(unit):
    model = dimod.ConstrainedQuadraticModel()
    a, b, c, d = dimod.Binaries("abcd")
    model.set_objective(unit * (a + 2 * b + 4 * c))
    model.add_constraint(0 * a + 0 * b + 0 * c + 1e5 * d <= 0, weight=1e6, penalty="quadratic")
    falling = qs.Problem(linear={"a": -1, "b": -2, "c": -4, "d": 0})
    front = qs.pareto([qs.Problem(model), falling])
    assert front.complete
    assert front.f[:, 1].tolist() == list(range(-7, 1))


def test_a_variable_fixed_beyond_the_exact_integers():
    shared = {"bounds": ([0, 1e17], [1, 1e17]), "integrality": [1, 0]}
    front = qs.pareto([qs.Problem(linear=[sign, 0], **shared) for sign in (1, -1)])
    assert front.x.tolist() == [[1, 1e17], [0, 1e17]]


@pytest.mark.parametrize("route", ["one file", "read", "turned", "pickled"])
def test_a_continuous_variable_that_one_objective_does_not_use(tmp_path, route):
    rest = "Bounds\n 0 <= y <= 5\nBinary\n x\nEnd\n"
    paths = [tmp_path / "a.lp", tmp_path / "b.lp"]
    paths[0].write_text(f"Minimize\n x\nSubject To\n c: x <= 1\n{rest}")
    paths[1].write_text(f"Minimize\n - x - y\nSubject To\n d: y >= 1\n{rest}")
    if route == "turned":
        paths[0].write_text(paths[0].read_text().replace("Minimize", "Maximize"))
    problems = [qs.read(path, maximize=False) for path in paths]
    if route == "one file":
        problems = tmp_path / "both.lp"
        both = "Minimize multi-objectives\n a:\n x\n b:\n - x - y\n"
        problems.write_text(f"{both}Subject To\n c: x <= 1\n{rest}")
    if route == "pickled":
        problems = pickle.loads(pickle.dumps(problems))
    assert_is(qs.pareto(problems, iterations=30), [[0, -5], [1, -6]])


def test_candidates_of_a_large_problem_fit_in_memory():
    grown = run_python("""
        import resource, numpy as np, quboswarm as qs
        costs = np.random.default_rng(0).integers(1, 100, 40_000)
        problems = [qs.Problem(linear=costs), qs.Problem(linear=-costs)]
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        qs.pareto(problems, iterations=12, threads=1, seed=0)
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
    """)
    assert int(grown) < 1_500_000
