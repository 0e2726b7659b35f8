"""Has the installed release write one of each thing that users store: python store.py FOLDER."""

import math
import os
import pickle
import sys
import warnings
from pathlib import Path

import dimod

import quboswarm as qs
from quboswarm.cli import main

LABELS = ("alpha", "b_2", "gamma", "d4")
Q = [[-5, 6, -4, 0], [0, -4.25, 0, 1e-3], [0, 0, 1, -7], [0, 0, 0, 0.1]]
ODD_LABELS = (("x", 1), 7, "=sum", "naïve, quoted")
EDGES = [(0, 1, 2), (1, 2, 3.5), (0, 2, 4), (2, 3, -1)]
FIELDS, COUPLINGS = [0.5, 0, -1, 2], {(0, 1): -1, (1, 3): 2.5, (2, 3): 1}
SUFFIXES = "qubo sparse coo json lp csv tsv txt npy npz mtx qubo.gz lp.bz2 json.xz"

# From 0.2.0 on. The name `int` and the free row were written in ways that other programs refuse.
INTEGER_LABELS = ("int", "b", "c")
INTEGER_Q, INTEGER_LINEAR = [[-1, 0.5, 0], [0, 0, 1], [0, 0, 0]], [9, 7.25, 4]
ROWS = ([[5, 4, 2], [0, 1, -1], [1, 1, 1]], [-math.inf, 0, -math.inf], [31, 2.5, math.inf])
BOUNDS = ([0, -2, 0], [10, 5, 1])
TERMS = {(): 5, ("a",): -1, ("a", "b", "c"): 2.5, ("b", "c"): -1}
CLAUSES = "h 1 -2 0\n3 2 3 -1 0\n5 -3 0\n2 3 0\n"

# From 0.3.0 on.
MIXED = """max
 2 k + 1.5 y - s + 3 u + v + [ -2 y^2 ] / 2
st
 room: k + y <= 3.5
 need: s + u >= 1
 when: on = 1 -> v <= 0.25
bounds
 k <= 9
 -1 <= y <= 4
 2 <= s <= 5
 u <= 0.5
 v <= 4
gen
 k
bin
 on
semi
 s
sos
 either: S1:: u:1 v:2
end
"""
FLOWS, DISTANCES = [[0, 5, 2], [5, 0, 3], [2, 3, 0]], [[0, 1, 4], [1, 0, 2], [4, 2, 0]]
COUNT = dict.fromkeys(LABELS, 1)
FRIENDS = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]


def constrained_model(*, soft):
    k, on = dimod.Integer("k", lower_bound=-3, upper_bound=300), dimod.Binary("on")
    model = dimod.CQM()
    model.set_objective(k * k - 401.5 * k + 20 * on + 1)
    model.add_constraint(k - 2 * k * on <= 12, label="link")
    if soft:
        model.add_constraint(k + dimod.Spin("s") <= 150, label="wish", weight=60.5)
        model.add_constraint(on + dimod.Spin("s") == 0, label="hope", weight=3, penalty="quadratic")
    return model


def discrete_model():
    model = dimod.DQM()
    for name, costs in (("u", [3, 1, 2]), ("v", [0.5, 0])):
        model.set_linear(model.add_variable(len(costs), name), costs)
    model.set_quadratic("u", "v", {(1, 1): 4})
    return model


def store_models():
    Path("clauses.wcnf").write_text(CLAUSES)
    integers = {"linear": INTEGER_LINEAR, "constraints": ROWS, "bounds": BOUNDS}
    problems = {
        "integers": qs.Problem(
            INTEGER_Q, offset=1.5, maximize=True, labels=INTEGER_LABELS, **integers
        ),
        "quadratic": qs.Problem(constrained_model(soft=False)),
        "soft": qs.Problem(constrained_model(soft=True)),
        "discrete": qs.Problem(discrete_model()),
        "bits": qs.Problem.polynomial(TERMS),
        "spins": qs.Problem.polynomial(TERMS, spins=True, constraints=({"a": 1, "b": 1}, 0, 0)),
        "clauses": qs.read("clauses.wcnf"),
        "infeasible": qs.Problem(None, linear=[1, 1], constraints=([1, 1], 3, 4)),
    }
    results = {name: qs.solve(problem, solutions=3, seed=5) for name, problem in problems.items()}
    Path("clauses.wcnf").unlink()
    Path("models.pickle").write_bytes(pickle.dumps(problems))
    Path("model_results.pickle").write_bytes(pickle.dumps(results))
    for name in ("integers", "quadratic", "infeasible"):
        qs.write(problems[name], f"{name}.lp")
        for output in (f"{name}.result.json", f"{name}.solution.csv"):
            main(["solve", f"{name}.lp", "--solutions=3", "--seed=5", "--output", output])


def store_mixed_models():
    Path("source.lp").write_text(MIXED)
    rows = [" ".join(map(str, row)) for row in FLOWS + DISTANCES]
    Path("source.dat").write_text("\n".join(["3", *rows, ""]))
    problems = {
        "mixed": qs.read("source.lp"),
        "assignment": qs.read("source.dat", "qaplib"),
        "clique": qs.Problem(FRIENDS, kind="clique"),
        "unbounded": qs.Problem(linear=[-1], bounds=(0, None), integrality=0),
        "conflict": qs.Problem(linear=[1, 1], constraints=([[1, 0], [0, 1]], [0, 2], 3)),
    }
    results = {name: qs.solve(problem, gap=0, seed=5) for name, problem in problems.items()}
    results["front"] = qs.pareto([qs.Problem(Q, labels=LABELS), qs.Problem(linear=COUNT)], seed=5)
    for source in Path().glob("source.*"):
        source.unlink()
    Path("mixed_models.pickle").write_bytes(pickle.dumps(problems))
    Path("mixed_results.pickle").write_bytes(pickle.dumps(results))
    for suffix in ("lp", "mps"):
        qs.write(problems["mixed"], f"mixed.{suffix}")
    for output in ("mixed.result.json", "mixed.solution.csv"):
        main(["solve", "mixed.lp", "--gap=0", "--seed=5", "--output", output])


def store_matrices():
    problems = {
        "qubo": qs.Problem(Q, offset=1.5, maximize=True, labels=LABELS),
        "ising": qs.Problem.ising(FIELDS, COUPLINGS, offset=-2),
        "cut": qs.Problem.maxcut(EDGES),
    }
    for name, problem in problems.items():
        for suffix in SUFFIXES.split() + (["rud"] if name == "cut" else []):
            qs.write(problem, f"{name}.{suffix}")

    problems |= {"odd": qs.Problem(Q, labels=ODD_LABELS), "gka1b": qs.instances.load("gka1b")}
    results = {name: qs.solve(problem, solutions=3, seed=5) for name, problem in problems.items()}
    results["mopso"] = qs.solve(problems["odd"], "mopso", particles=8, iterations=4, seed=5)
    Path("problems.pickle").write_bytes(pickle.dumps(problems))
    Path("results.pickle").write_bytes(pickle.dumps(results))

    qs.write(problems["odd"], "odd.json")
    for name in ("odd", "ising"):
        for output in (f"{name}.result.json", f"{name}.solution.csv"):
            main(["solve", f"{name}.json", "--solutions=3", "--seed=5", "--output", output])


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    warnings.simplefilter("ignore")
    store_matrices()
    store_models()
    store_mixed_models()
