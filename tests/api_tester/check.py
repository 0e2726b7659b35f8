"""Makes a case's calls, and asserts that enumeration agrees with every answer."""

import logging
import pickle
import tempfile
import warnings
from collections import Counter
from functools import partial
from math import inf
from pathlib import Path

import numpy as np

import quboswarm as qs
from api_tester.model import TOLERANCE, Enumeration, Model
from quboswarm import _core, _search, _solve

_DEFAULTS = {name: (low, high) for name, low, high, *_ in _core.parameters()}
_LOG = logging.Logger("api_tester")
_LOG.addHandler(logging.NullHandler())


def check(case):
    """Returns how often each status was met."""
    try:
        for name, low, high in case.parameters:
            _core.set_parameter(name, low, high)
        _solve.search = partial(_search.search, without=case.without)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.filterwarnings("error", "the search went on without HiGHS")
            session = _Calls(case.model)
            for name, options in case.calls:
                getattr(session, name)(**options)
        return session.statuses
    finally:
        _solve.search = _search.search
        for name, *_ in case.parameters:
            _core.set_parameter(name, *_DEFAULTS[name])


class _Calls:
    def __init__(self, model):
        self.model, self.problem, self.truth = model, model.problem(), Enumeration(model)
        self.last, self.statuses = None, Counter()
        self.has_rays = any(each.upper - each.lower == inf for each in model.variables)
        self.scale = 1 + sum(abs(value) for key, value in model.terms if key)
        self.scale += sum(row.weight for row in model.rows)

    def evaluate(self, x):
        self.check_value(x, self.problem.evaluate(x), self.problem.violations(x))

    def pickle(self):
        self.problem, self.last = pickle.loads(pickle.dumps((self.problem, self.last)))

    def write(self, format):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"model.{format}")
            try:
                qs.write(self.problem, path)
            except ValueError:
                return  # The format can't hold it, and says so.
            result = qs.solve(qs.read(path), iterations=3, seed=0, threads=1, device="cpu")
        self.check_claims(result, {}, {})

    def solve(self, **options):
        result = qs.solve(self.problem, **self.arguments(options))
        self.check_result(result, options)
        return result

    def solve_many(self, **options):
        for result in qs.solve_many([self.problem] * 2, **self.arguments(options, threads=2)):
            self.check_result(result, options)

    def threads(self, **options):
        """A seed repeats at any thread count, unless the clock or a target ends the search."""
        for name in ("time_limit", "target", "callback", "gap"):
            options.pop(name, None)
        arguments = self.arguments(options)
        one, two = (qs.solve(self.problem, **arguments | {"threads": k}) for k in (1, 2))
        assert (one.x.tolist(), one.status) == (two.x.tolist(), two.status), "threads differ"

    def pareto(self, linear):
        other = Model(self.model.variables, [((i,), value) for i, value in enumerate(linear)])
        try:
            front = qs.pareto([self.problem, other.problem()], iterations=3, seed=0, threads=1)
        except ValueError as error:
            if "is unbounded" in str(error) and self.has_rays:
                return
            raise
        for x, (first, second) in zip(front.x, front.f, strict=True):
            self.check_value(x, first, {})
            assert abs(second - x @ linear) <= 1e-9 * (1 + abs(x) @ np.abs(linear)), (
                "a front's value"
            )
        if front.complete:
            costs, holds = self.truth.scores
            every = np.c_[costs, self.truth.points @ linear][holds.all(axis=0)]
            found = front.f * [self.model.sense, 1] - self.slack(0)
            assert (found[:, None] <= every).all(axis=2).any(axis=0).all(), "a front lacks a point"

    def arguments(self, options, threads=1):
        def callback(now):
            if now.x is not None:
                self.check_value(now.x, now.objective, {})
            self.check_bound(now.bound, self.truth.costs(options.get("fixed", {})))
            return options["callback"] == "stop"

        arguments = options | {
            "threads": threads,
            "device": "cpu",
            "log": "log" in options and _LOG,
        }
        if options.get("initial") == "last":
            arguments["initial"] = self.last
        return arguments | ({"callback": callback} if "callback" in options else {})

    def slack(self, objective):
        """A real variable may gain from the feasibility tolerance."""
        share = 1e-9 if self.truth.is_complete else 1e-4
        return share * self.scale + 1e-9 * abs(objective)

    def check_value(self, x, objective, violations):
        assert all(each.allows(v) for each, v in zip(self.model.variables, x, strict=True)), (
            "bounds"
        )
        (true,), amounts = self.model.score(x)
        # Terms this large may cancel, and the reference's plain sums round.
        rounding = 1e-13 * (1 + float(np.abs(x).max())) ** 4
        assert abs(objective - true) <= (rounding + 1e-7) * self.scale + 1e-14 * abs(true), (
            "objective"
        )
        for row, (amount,) in enumerate(amounts):
            error = abs(violations.get(row, 0) - amount)
            assert error <= (row not in violations) * TOLERANCE + 100 * rounding, "a violation"

    def check_bound(self, bound, costs):
        if bound is not None and len(costs):
            assert self.model.sense * bound <= costs.min() + self.slack(bound), "a false bound"

    def check_claims(self, result, fixed, options):
        costs, cost = self.truth.costs(fixed), self.model.sense * result.objective
        self.check_bound(result.bound, costs)
        self.statuses[result.status] += 1
        if result.status == "optimal":
            assert result.feasible, "an infeasible optimum"
            assert cost <= costs.min(initial=inf) + self.slack(cost), "a false optimum"
        elif result.status == "infeasible":
            assert len(costs) + result.feasible == 0, "falsely infeasible"
        elif result.status == "unbounded":
            assert result.feasible, "an infeasible ray"
            assert self.has_rays, "falsely unbounded"
        elif result.status == "gap":
            assert result.gap <= options["gap"] + 1e-9, "the gap is not reached"
        elif result.status == "target":
            assert result.feasible, "an infeasible target"
            assert cost <= self.model.sense * options["target"], "the target is not reached"

    def check_result(self, result, options):
        fixed = options.get("fixed", {})
        self.check_claims(result, fixed, options)
        self.check_value(result.x, result.objective, result.violations)
        for x, objective in zip(result.solutions[1:], result.objectives[1:], strict=True):
            self.check_value(x, objective, {} if result.feasible else self.problem.violations(x))
        assert all((result.solutions[:, i] == value).all() for i, value in fixed.items()), "fixed"
        distinct = {tuple(x) for x in result.solutions}
        assert len(distinct) == len(result.solutions) <= options.get("solutions", 1), "the k best"
        costs = self.model.sense * result.objectives
        assert not result.feasible or (np.diff(costs) >= 0).all(), "the k best are out of order"
        start = options.get("initial")
        if isinstance(start, list) and not fixed and not self.problem.violations(start):
            given = self.model.sense * self.problem.evaluate(start)
            assert result.feasible, "infeasible after a feasible start"
            assert costs[0] <= given, "worse than the start"
        assert (result.conflict is not None) == (result.status == "infeasible"), "no conflict"
        if result.conflict is not None:
            assert not len(self.truth.costs(fixed, result.conflict)), "a conflict can hold"
        self.last = result
