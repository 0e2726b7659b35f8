"""Draws a case from a seed."""

import math
import random
from typing import NamedTuple

from api_tester.model import REAL, SEMI_INTEGER, SEMI_REAL, SPIN, Model, Row, Variable
from quboswarm import _core

MOST_POINTS = 4096
PARAMETERS = [row for row in _core.parameters() if row[0] != "fixed_task"]
# An exact method hides the later ones' faults on so small a model, unless it is left out.
FIRST_METHODS = ("enumeration", "constrained_enumeration", "domain_splitting", "trivial_bound")
OTHER_PARTS = ("highs", "semidefinite", "construction", "qubo_presolve", "exchange", "anneal")


class Case(NamedTuple):
    model: Model
    calls: list
    """Each is a name and its options."""
    parameters: list = ()
    without: list = ()


def draw(seed):
    rng = random.Random(seed)
    model = _Drawer(rng).model()
    parameters = []
    for name, low, high, least, most, _ in rng.sample(PARAMETERS, rng.choice([0, 3, 30])):
        factor = 10 ** rng.uniform(-1, 1)
        parameters.append((name, *(min(max(factor * end, least), most) for end in (low, high))))
    without = [part for part in OTHER_PARTS if rng.random() < 0.15]
    without += FIRST_METHODS[: rng.choice([0, 2, 3, 4])]
    calls = [_call(rng, model) for _ in range(rng.randint(1, 3))]
    return Case(model, [*calls, ("solve", _options(rng, model))], parameters, without)


def _call(rng, model):
    (name,) = rng.choices(
        ("solve", "evaluate", "pickle", "write", "threads", "solve_many", "pareto"),
        (4, 6, 4, 2, 1, 1, 1),
    )
    if name == "evaluate":
        return name, {"x": _point(rng, model)}
    if name == "write":
        return name, {"format": rng.choice(["lp", "mps"])}
    if name == "pareto":
        return name, {"linear": [rng.randint(-5, 5) for _ in model.variables]}
    return name, {} if name == "pickle" else _options(rng, model)


def _point(rng, model):
    return [float(rng.choice(variable.values())) for variable in model.variables]


def _options(rng, model):
    def some_of(point):
        return {i: value for i, value in enumerate(point) if rng.random() < 0.3}

    choices = {
        "target": lambda: float(model.score(_point(rng, model))[0][0]),
        "solutions": lambda: rng.choice([2, 5, 40]),
        "initial": lambda: rng.choice([_point(rng, model), some_of(_point(rng, model)), "last"]),
        "fixed": lambda: some_of(_point(rng, model)),
        "particles": lambda: rng.randint(1, 6),
        "time_limit": lambda: rng.choice([0, 0.001, 0.01]),
        "callback": lambda: rng.choice(["stop", "watch"]),
        "log": lambda: "list",
    }
    options = {name: make() for name, make in choices.items() if rng.random() < 0.12}
    if rng.random() < 0.5:
        options["gap"] = rng.choice([0, 0, 0.1])
    return options | {
        "iterations": math.ceil(1 / (rng.random() + 0.02)),
        "seed": rng.randrange(100),
    }


class _Drawer:
    def __init__(self, rng):
        self.rng = rng
        self.unit = rng.choice([1, 1, 1, 0.25, 0.1, 1e4])
        self.degree = rng.choice([1, 2, 2, 4])
        (kinds,) = rng.choices(("bits", "spins", "integers", "mixed"), (8, 1, 4, 3))
        self.variables, points = [], 1
        for _ in range(rng.randint(1, 12)):
            variable = self.variable(kinds)
            if (points := points * len(variable.values())) > MOST_POINTS:
                break
            self.variables.append(variable)
        self.n = len(self.variables)

    def variable(self, kinds):
        rng = self.rng
        if kinds == "spins" or (kinds != "bits" and rng.random() < 0.05):
            return Variable(-1, 1, SPIN)
        if kinds == "bits" or rng.random() < 0.5:
            return Variable()
        lower = rng.randint(-3, 1)
        variable = Variable(lower, lower + rng.randint(0, 3))
        if kinds == "mixed" and rng.random() < 0.2:
            return Variable(1, 3, rng.choice([SEMI_REAL, SEMI_INTEGER]))
        if kinds == "mixed" and rng.random() < 0.7:
            variable = variable._replace(kind=REAL)
        if rng.random() < 0.1:
            variable = variable._replace(**rng.choice([{"lower": -math.inf}, {"upper": math.inf}]))
        return variable

    def terms(self, count, degree, unit):
        rng = self.rng
        keys = (rng.choices(range(self.n), k=rng.randint(1, degree)) for _ in range(count))
        return [(tuple(key), rng.randint(-9, 9) * unit) for key in keys]

    def model(self):
        rng = self.rng
        terms = self.terms(rng.randint(0, 4 * self.n), self.degree, self.unit)
        terms.append(((), rng.choice([0, 0, 7, -1e6])))
        self.planted = [[float(rng.choice(each.values()))] for each in self.variables]
        kinds = (self.general, self.counting, self.clause, self.product, self.assignment, self.sos)
        weights = [rng.random() ** 3 * most for most in (8, 4, 4, 4, 1, 0.3)]
        rows = [row for make in rng.choices(kinds, weights, k=rng.randint(0, 5)) for row in make()]
        soft = {"weight": rng.randint(1, 9) * self.unit, "squared": rng.random() < 0.3}
        rows = [
            row._replace(**soft) if not row.sos and rng.random() < 0.06 else row for row in rows
        ]
        return Model(self.variables, terms, rows, rng.random() < 0.4)

    def some(self, least, most):
        return self.rng.sample(range(self.n), min(self.rng.randint(least, most), self.n))

    def around(self, terms, unit=1):
        """Most rows hold at one planted point, so that most models are feasible."""
        rng = self.rng
        at = sum(value * math.prod(self.planted[i][0] for i in key) for key, value in terms)
        at += unit * rng.choice([0, 0, 0, 0, 0, 1, -2])
        limits = [(at, at), (at, math.inf), (-math.inf, at), (at - unit, at + unit)]
        return [Row(terms, *rng.choice(limits))]

    def general(self):
        unit = self.rng.choice([1, 1, 0.5, 0.1])
        degree = self.degree if self.rng.random() < 0.2 else 1
        return self.around(self.terms(self.rng.randint(1, 6), degree, unit), unit)

    def counting(self):
        return self.around([((i,), 1) for i in self.some(2, 6)])

    def clause(self):
        terms = [((i,), self.rng.choice([1, 1, -1])) for i in self.some(2, 4)]
        return [Row(terms, 1 + sum(min(value, 0) for _, value in terms))]

    def product(self):
        z, *factors = self.some(3, 4)
        rows = [Row([((z,), 1), ((i,), -1)], upper=0) for i in factors]
        rows.append(Row([((z,), -1), *(((i,), 1) for i in factors)], upper=len(factors) - 1))
        return self.rng.choice([rows, rows[:-1], rows[-1:]])

    def assignment(self):
        side = math.isqrt(self.n)
        lines = [range(k * side, (k + 1) * side) for k in range(side)]
        lines += [range(k, side * side, side) for k in range(side)] * self.rng.randint(0, 1)
        return [Row([((i,), 1) for i in line], 1, 1) for line in lines]

    def sos(self):
        members = [((i,), 1) for i in self.some(2, 4) if self.variables[i].kind != SPIN]
        return [Row(members, sos=self.rng.randint(1, 2))] if members else []
