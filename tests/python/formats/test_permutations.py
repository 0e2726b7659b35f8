"""QAPLIB and TSPLIB."""

import json
import pickle
from itertools import permutations

import numpy as np
import pytest

import quboswarm as qs
from quboswarm.cli import main
from reference import run_python
from sample_files import QAPLIB, RESAVED, TSPLIB


def cost(problem, places):
    x = np.eye(len(places), dtype=int)[list(places)].ravel()
    assert not problem.violations(x)
    return problem.evaluate(x)


def tour(distances, places):
    order = np.argsort(places)
    return distances[order, np.roll(order, -1)].sum()


@pytest.mark.parametrize("how", RESAVED)
def test_every_permutation_has_its_cost(read, how):
    flows, distances = np.array(QAPLIB.split()[2:], int).reshape(2, 3, 3)
    problem = read("a.dat", RESAVED[how](QAPLIB))
    for places in permutations(range(3)):
        assert cost(problem, places) == (flows * distances[np.ix_(places, places)]).sum()
    apart = np.array([[0, 5, 3, 4], [5, 0, 4, 3], [3, 4, 0, 5], [4, 3, 5, 0]])
    problem = read("a", RESAVED[how](TSPLIB))
    for places in permutations(range(4)):
        assert cost(problem, places) == tour(apart, places)


def tsplib(n, kind, body):
    return f"TYPE: TSP\nDIMENSION: {n}\nEDGE_WEIGHT_TYPE: {kind}\n{body}\n"


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 4 1 0 8 16\n2 8 0 32 4 16 32 0"),
        ("UPPER_ROW", "1 2 4\n8 16\n32"),
        ("LOWER_ROW", "1 2 8 4 16 32"),
        ("LOWER_DIAG_ROW", "0 1 0 2 8 0 4 16 32 0"),
        ("UPPER_DIAG_ROW", "0 1 2 4 0 8 16 0 32 0"),
        ("UPPER_COL", "1 2 8 4 16 32"),
    ],
)
def test_explicit_distances(read, layout, weights):
    apart = np.array([[0, 1, 2, 4], [1, 0, 8, 16], [2, 8, 0, 32], [4, 16, 32, 0]])
    body = f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}"
    problem = read("a.tsp", tsplib(4, "EXPLICIT", body))
    assert all(cost(problem, p) == tour(apart, p) for p in permutations(range(4)))


@pytest.mark.parametrize(
    ("kind", "point", "distance"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("EUC_3D", "2 3 6", 7),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "3 -4", 7),
        ("MAX_2D", "3 -4", 4),
        ("ATT", "30 40", 16),
        ("GEO", "0 1.30", 167),  # a degree and a half of the equator
    ],
)
def test_metrics(read, kind, point, distance):
    body = f"NODE_COORD_SECTION\n1{' 0' * len(point.split())}\n2 {point}"
    assert cost(read("a.tsp", tsplib(2, kind, body)), (0, 1)) == 2 * distance


@pytest.mark.parametrize(
    ("name", "optimum"), [("qaplib/nug12.dat", 578), ("tsplib/eil51.tsp", 426)]
)
def test_published_optima(data, name, optimum):
    result = qs.solve(qs.read(data / name), target=optimum, iterations=10**6, seed=1)
    assert (result.objective, result.feasible) == (optimum, True)


def random_file(path, n):
    """An assignment with asymmetric matrices and diagonals, or a tour with one-way distances."""
    matrices = np.random.default_rng(n).integers(100, size=(2, n, n))
    if path.suffix == ".dat":
        path.write_text(f"{n}\n{' '.join(map(str, matrices.ravel()))}\n")
    else:
        weights = " ".join(map(str, matrices[0].ravel()))
        body = f"EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{weights}"
        path.write_text(tsplib(n, "EXPLICIT", body))
        matrices = matrices[0] * (1 - np.eye(n, dtype=int)), np.roll(np.eye(n, dtype=int), 1, 1)
    return np.kron(*matrices)


@pytest.fixture(params=["a.dat", "a.tsp"])
def kept(request, tmp_path):
    """A file that is too large to be expanded for a search, and its matrix."""
    path = tmp_path / request.param
    return path, random_file(path, 18)


@pytest.mark.parametrize("maximize", [False, True])
def test_a_search_over_places_answers_in_bits(kept, maximize):
    path, q = kept
    problem, seen = pickle.loads(pickle.dumps(qs.read(path, maximize=maximize))), []
    result = qs.solve(problem, time_limit=0.2, solutions=3, callback=lambda now: seen.append(now.x))
    assert result.labels[19] == (2, 2)
    assert result.objectives.tolist() == [x @ q @ x for x in result.solutions]
    assert result.objectives.tolist() == sorted(result.objectives, reverse=maximize)
    assert len({x.tobytes() for x in result.solutions}) == 3
    assert (result.objective > q.sum() / 18**2) == maximize
    assert seen
    assert not any(problem.violations(x) for x in [*seen, *result.solutions])
    again = qs.solve(problem, initial=result.assignment, time_limit=0)
    (batched,) = qs.solve_many([problem], initial=result, iterations=1)
    assert again.x.tolist() == result.x.tolist()
    assert batched.objective == problem.evaluate(batched.x)
    assert "_model" not in vars(problem)


def test_any_bits_have_their_value_and_their_violations(kept):
    path, q = kept
    problem, x = qs.read(path), np.random.default_rng(0).integers(2, size=len(q))
    assert problem.evaluate(x) == x @ q @ x
    square = x.reshape(18, 18)
    assert list(problem.violations(x).values()) == [*square.sum(1) - 1, *square.sum(0) - 1]


def test_the_k_best_are_all_near_the_best(kept):
    path, q = kept
    result = qs.solve(qs.read(path), solutions=100, iterations=300, seed=1)
    assert len(result.objectives) == 100
    assert result.objectives[-1] < (result.objective + q.sum() / 18**2) / 2


def test_fixed_variables_partial_starts_gaps_and_writing(kept, tmp_path):
    path, q = kept
    problem = qs.read(path)
    for options in ({"fixed": {(1, 5): 1}}, {"initial": {(1, 5): 1}}, {"initial": [0] * len(q)}):
        result = qs.solve(problem, time_limit=0, **options)
        assert (result.feasible, result.objective) == (True, result.x @ q @ result.x)
        assert "fixed" not in options or result.assignment[1, 5] == 1
    assert qs.solve(problem, gap=1, time_limit=5).bound is not None
    with pytest.warns(UserWarning, match="can't hold these"):
        qs.write(problem, tmp_path / "a.lp")
    assert qs.read(tmp_path / "a.lp").n == len(q)


def test_the_command_describes_it(kept, capsys):
    path, q = kept
    assert main(["solve", str(path), "--iterations", "2", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["problem"]["n"], record["problem"]["constraints"]) == (324, 36)
    assert record["objective"] == record["x"] @ q @ record["x"]


@pytest.mark.parametrize("name", ["a.dat", "a.tsp"])
def test_150_facilities_or_1000_cities_take_under_200_mb(tmp_path, name):
    rng = np.random.default_rng(0)
    cities = "\n".join(f"{k + 1} {x} {y}" for k, (x, y) in enumerate(rng.random((1000, 2)) * 1e4))
    texts = {
        "a.dat": f"150\n{' '.join(map(str, rng.integers(100, size=2 * 150**2)))}",
        "a.tsp": tsplib(1000, "EUC_2D", f"NODE_COORD_SECTION\n{cities}"),
    }
    (tmp_path / name).write_text(texts[name])
    script = f"""
        import quboswarm as qs
        problem = qs.read({str(tmp_path / name)!r})
        assert qs.solve(problem, iterations=2, threads=2, device="cpu").feasible
        print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    """
    assert 1024 * int(run_python(script)) < 200e6
