"""A user's program that calls all that 0.3.0 added to the public Python surface and the command.

It must run unchanged in every later release, in an empty folder. Never edit it to make it pass.
"""

import json
import logging
import subprocess
import sys
import warnings
from pathlib import Path

import cvxpy as cp
import networkx as nx
import numpy as np
import ommx.v1 as ommx
import pulp
import pyomo.environ as pyo
from docplex.mp.model import Model
from qiskit.quantum_info import SparsePauliOp
from qiskit_optimization import QuadraticProgram

import quboswarm as qs
import quboswarm.interop.cvxpy
import quboswarm.interop.ommx
import quboswarm.interop.pulp
import quboswarm.interop.pyomo
import quboswarm.interop.qiskit
from quboswarm.sampler import SwarmSampler

Q = [[-5, 6, -4], [0, -4, 0], [0, 0, 1]]
MIXED = "max\n 2 x + y\nst\n room: x + y <= 3.5\n least: y >= 0\ngen\n x\nend\n"


def bounds():
    result = qs.solve(np.random.default_rng(1).normal(size=(60, 60)), gap=0)
    assert (result.status, result.gap, result.bound) == ("optimal", 0, result.objective)
    assert result.bound_trace[-1][1] == result.bound
    loose = qs.solve(qs.instances.load("gka4e"), gap=0.5)
    assert loose.status in ("gap", "optimal")
    assert loose.gap <= 0.5
    assert SwarmSampler().sample_qubo({(0, 0): -1}, gap=0).info["gap"] == 0

    rows = [([1, 0], 1, None), ([0, 1], None, 1), ([1, 1], None, 0)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert list(qs.solve(qs.Problem(linear=[1, 1], constraints=rows)).conflict) == [0, 2]
        assert qs.solve(qs.Problem(linear=[-1], bounds=(0, None))).status == "unbounded"


def reports():
    records, seen = [], []
    logger = logging.Logger("search")
    logger.handle = records.append
    problem = qs.instances.load("gka5e")
    result = qs.solve(problem, time_limit=0.2, log=logger, callback=seen.append)
    assert records
    assert qs.solve(Q, log=True).objective == -8
    for row in result.statistics.values():
        assert row["kind"] in ("reduction", "heuristic", "exact")
        assert min(row["calls"], row["seconds"], row["successes"]) >= 0
    objective, _, _ = seen[-1]
    assert problem.evaluate(seen[-1].x) == objective
    assert seen[-1].bound is None or seen[-1].bound <= objective


def reals():
    options = {"linear": [2, 1], "constraints": ([1, 1], None, 3.5), "maximize": True}
    for integrality in ([1, 0], {0: 1, 1: 0}):
        result = qs.solve(qs.Problem(bounds=(0, None), integrality=integrality, **options))
        assert (result.status, result.x.dtype) == ("optimal", np.float64)
        assert np.allclose(result.x, [3, 0.5])
    semi = qs.Problem(linear=[1], bounds=(2, 5), integrality=2)
    assert (qs.solve(semi).objective, qs.solve(semi, fixed={0: 2.5}).objective) == (0, 2.5)


def starts_batches_and_graphs():
    assert qs.solve(qs.Problem(Q, labels=["a", "b", "c"]), initial={"b": 1}).objective == -8
    results = qs.solve_many([Q, qs.Problem(Q, maximize=True)], seed=1, threads=2)
    assert [result.objective for result in results] == [-8, 1]
    path = [("a", "b"), ("b", "c"), ("c", "d")]
    assert qs.solve(qs.Problem(path, kind="independent-set", linear=[1, 5, 3, 1])).objective == 6
    assert qs.solve(qs.Problem(path, kind="clique")).objective == 2
    graph = nx.Graph([(u, v, {"length": 3}) for u, v in path])
    cut = qs.Problem.maxcut(graph, weight="length", constraints=([1] * 4, 1, 1))
    assert qs.solve(cut).objective == 6
    assert qs.solve(SparsePauliOp(["ZZ", "IZ"], [1, 2])).objective == -3


def fronts():
    weight = qs.Problem(linear={"tent": 4, "book": 1})
    comfort = qs.Problem(linear={"tent": 9, "book": 2}, maximize=True)
    options = {"time_limit": 30, "seed": 1, "threads": 1, "device": "cpu"}
    front = qs.pareto([weight, comfort], progress=False, log=False, **options)
    assert (front.complete, front.thinned, front.status) == (True, False, "optimal")
    assert front.f.tolist() == [[0, 0], [1, 2], [4, 9], [5, 11]]
    assert (front.assignment(1), list(front.labels)) == ({"tent": 0, "book": 1}, ["tent", "book"])
    assert (front.seed, front.device, front.names) == (1, "cpu", None)
    assert None not in (front.seconds, front.iterations, front.statistics)
    three = qs.pareto(lambda x: np.c_[x, -x.sum(axis=1)], [0, 0], [1, 1], iterations=5)
    assert three.f.shape[1] == 3


def libraries():
    model = pulp.LpProblem("bakery", pulp.LpMaximize)
    x = model.add_variable("x", 0, 4.5, "Integer")
    model += 3 * x + 1
    model.solve(qs.interop.pulp.QuboSwarm(timeLimit=5, gapRel=0, threads=1, msg=False))
    assert (x.value(), model.solverModel.bound, qs.solve(model).objective) == (4, 13, 13)

    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.Integers, bounds=(0, 9))
    model.cost = pyo.Objective(expr=(model.x - 4.2) ** 2)
    solver = pyo.SolverFactory("quboswarm")
    pyo.assert_optimal_termination(solver.solve(model, timelimit=5, options={"mipgap": 0}))
    assert model.x.value == 4

    x = cp.Variable(2, integer=True)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - [4.2, 0.7])), [cp.sum(x) <= 4])
    problem.solve(solver=qs.interop.cvxpy.QuboSwarm(), time_limit=5)
    assert x.value.tolist() == [4, 0]

    program = QuadraticProgram()
    program.binary_var_list(2)
    program.maximize(linear=[2, 3], quadratic={(0, 1): -4})
    assert qs.interop.qiskit.QuboSwarmOptimizer(time_limit=5).solve(program).fval == 3

    x = ommx.DecisionVariable.integer(0, lower=0, upper=9, name="x")
    instance = ommx.Instance.from_components(
        decision_variables=[x],
        objective=x * x - 8 * x,
        constraints=[],
        sense=ommx.Instance.MINIMIZE,
    )
    assert qs.interop.ommx.QuboSwarmAdapter.solve(instance, time_limit=5).objective == -16

    model = Model()
    model.maximize(3 * model.integer_var(0, 4, "x"))
    assert qs.solve(model).assignment == {"x": 4}


def files():
    qplib = "one\nLBN\nminimize\n1\n-2\n0\n0\n1e30\n0\n0\n0\n0\n0\n0\n"
    for name, text, best in (
        ("lp", MIXED, 6.5),
        ("wbo", "soft: ;\n[2] +1 x1 >= 1;\n[3] -1 x1 >= 0;\n", 2),
        ("qplib", qplib, -2),
    ):
        Path(name).write_text(text)
        assert np.isclose(qs.solve(qs.read(name, name)).objective, best)
    qs.write(qs.read("lp", "lp"), "copy.mps")
    assert np.isclose(qs.solve(qs.read("copy.mps")).objective, 6.5)


def commands():
    def run(flags):
        command = [Path(sys.executable).with_name("quboswarm"), *flags.split(), "--json"]
        done = subprocess.run(command, capture_output=True, text=True)
        return done.returncode, json.loads(done.stdout)

    code, record = run("solve copy.mps --gap 0 --log --fixed y=1.5")
    assert (code, record["objective"], record["bound_gap"]) == (0, 5.5, 0)
    assert {"statistics", "bound_trace", "conflict"} <= record.keys()
    Path("ray.lp").write_text("max\n x\nst\n c: x >= 1\nend\n")
    code, record = run("solve ray.lp")
    assert (code, record["status"]) == (4, "unbounded")

    qs.write(qs.Problem(linear=[4, 1]), "a.lp")
    qs.write(qs.Problem(linear=[9, 2], maximize=True), "b.lp")
    limits = "--time-limit 30 --iterations 1000 --seed 1 --threads 1 --device cpu"
    code, record = run(f"pareto a.lp b.lp --format lp {limits} --log --no-progress --output f.csv")
    assert (code, record["complete"], len(record["f"])) == (0, True, 4)
    assert Path("f.csv").exists()


bounds()
reports()
reals()
starts_batches_and_graphs()
fronts()
libraries()
files()
commands()
print("all of it ran")
