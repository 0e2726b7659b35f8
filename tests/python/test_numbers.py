"""No number changes on its way into a model, and one that can't be held is refused or warned of."""

import gc
import math
import sys
import weakref

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from qiskit.quantum_info import Pauli, SparsePauliOp

import quboswarm as qs
from quboswarm._model import _labels
from quboswarm.sampler import SwarmSampler

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

INF = math.inf
ODD = 2**53 + 1


@pytest.mark.parametrize("form", [dict, pd.Series])
def test_fractions_and_infinities_by_label(form):
    costs = form({"a": -0.5, "b": -1.9})
    assert qs.solve(qs.Problem(linear=costs)).objective == -2.4
    row = (form({"a": 0.5, "b": 1.5}), None, 4)
    bounds = (form({"a": 0.5}), form({"a": INF, "b": 2.5}))
    result = qs.solve(qs.Problem(linear=costs, constraints=row, bounds=bounds))
    assert result.assignment == {"a": 2, "b": 2}


def test_terms_that_cancel_lose_nothing():
    terms = pd.Series([1e17, 0.25, -1e17], ["a"] * 3)
    problem = qs.Problem(linear=terms, constraints=(terms, 1, 1), bounds=(0, 9))
    assert (qs.solve(problem).assignment, problem.evaluate([4])) == ({"a": 4}, 1)


def test_a_dict_of_bounds_leaves_the_others_as_they_were():
    i, j = dimod.Integers("ij")
    model = dimod.Spin("s") - i - j
    model.set_upper_bound("j", 7)
    result = qs.solve(qs.Problem(model, bounds=({}, {"i": 3})))
    assert result.assignment == {"s": -1, "i": 3, "j": 7}


def test_a_binary_models_linear_terms_stay_linear_under_bounds():
    problem = qs.Problem(dimod.BQM({"a": -2}, {}, 0, "BINARY"), bounds=(0, 5))
    assert problem.evaluate([5]) == -10


def test_a_list_of_dicts_is_a_matrix():
    problem = qs.Problem(linear={"a": 1, "b": 1}, constraints=([{"a": 1}, {"b": 2}], [1, 4], None))
    assert problem.violations([0, 1]) == {0: 1, 1: 2}


def test_constraints_by_label_look_at_each_label_a_few_times(monkeypatch):
    class Counted(int):
        def __hash__(self):
            hashed.append(self)
            return int(self)

    hashed = []
    labels = [Counted(k + 1) for k in range(300)]
    rows = [({label: 1}, 0, 1) for label in labels]
    monkeypatch.setattr(_labels, "is_numbering", lambda _: pytest.fail("it reads all labels"))
    qs.Problem(linear=dict.fromkeys(labels, 1), constraints=rows)
    assert len(hashed) < 20 * len(labels)


@pytest.mark.parametrize(
    ("bounds", "least", "most"),
    [
        ((-2.9999999999999996, 2.9999999999999996), -3, 3),
        ((1.0000001, 2.999999), 1, 3),
        ((1.00001, 3.99999), 2, 3),
        ((1 - 2**53, 2**53 - 1), 1 - 2**53, 2**53 - 1),
    ],
)
def test_a_bound_within_the_tolerance_of_an_integer_is_that_integer(bounds, least, most):
    result = qs.solve(qs.Problem(linear=[1, -1], bounds=bounds), seed=1)
    assert result.x.tolist() == [least, most]


def test_bounds_that_leave_one_value_are_warned_of():
    with pytest.warns(
        UserWarning, match="'a' is an integer.*0.3 leave it only the value 0.*1 more"
    ) as caught:
        qs.Problem(linear={"a": -1, "b": -1}, bounds=(0, 0.3))
    assert caught[0].filename == __file__
    assert qs.solve(qs.Problem(linear=[1, 1], bounds=([2, 0.9999999], [2, 1]))).objective == 3


@pytest.mark.parametrize("n", [3, 300])
def test_rounded_data_has_the_answer_of_a_mip_solver(n):
    thirds = sp.kron(sp.eye_array(n // 3), np.full((1, 3), 0.3333333))
    result = qs.solve(qs.Problem(linear=np.ones(n), constraints=(thirds, 1, 1)))
    assert (result.status, result.objective, result.feasible) == ("optimal", n, True)


def test_infeasible_never_rests_on_less_than_the_tolerance():
    with pytest.warns(RuntimeWarning, match="no feasible solution was found"):
        result = qs.solve(qs.Problem(linear=[1, 1], constraints=([1e-9, 1e-9], 3e-9, None)))
    assert (result.status, result.feasible) == ("converged", False)


@pytest.mark.parametrize(
    "row",
    [
        ([ODD, 1], 0, 1),
        ([ODD, 0.5], 0, 1),
        (np.array([ODD, 1]), 0, 1),
        (sp.csr_array(np.array([[ODD, 1]])), 0, 1),
        (pd.DataFrame([[ODD, 0.5]]), 0, 1),
        ({0: ODD}, 0, 1),
        ([2**53, 1], ODD, None),
        ([[2**53, 1]] * 2, None, [5, ODD]),
    ],
)
def test_an_integer_that_a_constraint_would_round_is_refused(row):
    with pytest.raises(ValueError, match=f"{ODD}, which is past 2"):
        qs.Problem(linear=[1, 1], constraints=row)


def test_a_huge_limit_that_is_out_of_reach_means_none():
    row = ([2**60, 1], -(10**30), sys.maxsize)
    assert qs.solve(qs.Problem(linear=[-1, -1], constraints=row)).objective == -2


@pytest.mark.parametrize(
    "make",
    [
        lambda: qs.Problem([[ODD, 0.5], [0, 0]]),
        lambda: qs.Problem(np.array([[ODD]])),
        lambda: qs.Problem({(0, 0): ODD}),
        lambda: qs.Problem(linear={0: ODD}),
        lambda: qs.Problem([[0]], offset=ODD),
        lambda: qs.Problem.ising([ODD], {}),
        lambda: qs.Problem.maxcut([(0, 1, ODD)]),
    ],
)
def test_an_integer_that_the_objective_rounds_is_warned_of(make):
    with pytest.warns(UserWarning, match=f"{ODD}.* it is rounded"):
        make()


def huge(*shape):
    return np.broadcast_to(1.0, shape)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: qs.Problem(linear=huge(10**12)), ValueError, "would need"),
        (lambda: qs.Problem(linear=range(10**30)), ValueError, "would need"),
        (lambda: qs.Problem([[0] * 10**6] * 10**6), ValueError, "would need"),
        (lambda: qs.Problem.ising(huge(10**12), {}), ValueError, "would need"),
        (lambda: qs.Problem([[1]], constraints=(huge(10**12, 1), 0, 1)), ValueError, "would need"),
        (
            lambda: qs.Problem([[1]], constraints=(sp.coo_array((10**12, 1)), 0, 1)),
            ValueError,
            "would need",
        ),
        (lambda: qs.solve([[1]], time_limit=10**400), ValueError, "time_limit overflows"),
        (lambda: qs.solve([[1]], time_limit=10**400, progress=True), ValueError, "overflows"),
        (lambda: qs.solve([[1]], target=-(10**400)), ValueError, "target overflows"),
        (lambda: qs.Problem(linear=[10**400]), ValueError, "overflows"),
        (lambda: qs.Problem(linear={"a": "1"}), TypeError, "real number, not '1'"),
        (lambda: qs.Problem(linear={"a": math.nan}), ValueError, "'a' is not finite"),
        (lambda: qs.Problem(linear=np.ma.masked_equal([1, 2], 2)), ValueError, "masked"),
        (lambda: qs.Problem([[1]], bounds=(0, pd.Series([1, 2], [0, 0]))), ValueError, "repeats"),
        (lambda: qs.Problem(SparsePauliOp(["ZZ", "XI"])), ValueError, "has the term XI"),
        (lambda: qs.Problem(SparsePauliOp(["ZZ"], [1j])), TypeError, "complex"),
        (lambda: qs.Problem(Pauli("ZZ")), TypeError, "qiskit's Pauli"),
        (lambda: qs.Problem.ising({}, SparsePauliOp("ZZ")), TypeError, "SparsePauliOp"),
        (lambda: qs.Problem.maxcut(SparsePauliOp("ZZ")), TypeError, "SparsePauliOp"),
        (lambda: qs.Problem.maxcut(nx.MultiGraph([(0, 1)]).edges(keys=True)), ValueError, "key"),
    ],
)
def test_what_cannot_be_held_is_refused_with_its_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_none_for_a_coefficient_is_warned_of():
    with pytest.warns(UserWarning, match="None for a coefficient"):
        assert qs.Problem(linear=[None, 2]).evaluate([1, 1]) == 2


def test_edges_with_no_weight_weigh_one():
    ring = nx.cycle_graph(5)
    for edges in (ring.edges(data="weight"), list(ring.edges(data="weight"))):
        assert qs.solve(qs.Problem.maxcut(edges)).objective == 4
    ring.edges[0, 1]["weight"] = 2.5
    assert qs.solve(qs.Problem.maxcut(ring.edges(data="weight"))).objective == 5.5


def test_a_pauli_sum_has_the_values_of_its_diagonal():
    operator = SparsePauliOp(["ZIZ", "-IZI", "ZZZ", "III"], [0.5, 2, -1.25, 3])
    problem = qs.Problem(operator)
    spins = [[1 - 2 * (state >> qubit & 1) for qubit in range(3)] for state in range(8)]
    assert list(map(problem.evaluate, spins)) == operator.to_matrix().diagonal().real.tolist()


def with_real(name="r"):
    cqm = dimod.CQM()
    x, r = dimod.Integer("x", upper_bound=9), dimod.Real(name, lower_bound=-1, upper_bound=4)
    cqm.set_objective(-x + (2 * r if name == "r" else 0))
    return cqm, x, r


@pytest.mark.parametrize(("factor", "value"), [(1, 2.5), (2, 2.5), (-3, 1 / 3), (1, 3)])
def test_a_real_variable_that_an_equality_fixes_has_that_value(factor, value):
    cqm, x, r = with_real()
    cqm.add_constraint(factor * r == factor * value)
    cqm.add_constraint(x + r <= 7)
    first = SwarmSampler().sample_cqm(cqm, initial_states={"x": 0, "r": value}).first
    assert first.sample == {"x": int(7 - value), "r": pytest.approx(value)}
    assert first.energy == pytest.approx(cqm.objective.energy(first.sample))
    assert first.is_feasible
    assert cqm.check_feasible(first.sample)


def test_a_real_variable_that_is_fixed_beyond_its_bounds_is_infeasible():
    cqm, _, r = with_real()
    cqm.add_constraint(r == 5.5, label="far")
    with pytest.warns(RuntimeWarning, match="has no feasible solution.*'far' by 1.5"):
        assert not SwarmSampler().sample_cqm(cqm).first.is_feasible


def test_a_soft_equality_fixes_nothing():
    cqm, _, r = with_real()
    cqm.add_constraint(r == 2.5, weight=0.1)
    assert qs.Problem(cqm).labels == ("x", "r")
    assert SwarmSampler().sample_cqm(cqm).first.sample["r"] != 2.5


def test_the_slack_of_a_range_has_its_value():
    cqm, x, r = with_real("Rg1")
    cqm.add_constraint(x + 2 * r == 4.5)
    assert SwarmSampler().sample_cqm(cqm).first.sample == {"x": 6, "Rg1": -0.75}


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_a_callback_that_raises_keeps_nothing_alive(error):
    def fail(_):
        raise error

    problem = qs.instances.load("gka5e")
    model = weakref.ref(problem._model)
    gc.disable()
    try:
        with pytest.raises(error):
            qs.solve(problem, time_limit=60, callback=fail)
        del problem
        assert model() is None
    finally:
        gc.enable()


def test_decimals_that_cancel_in_a_constraint_forbid_nothing(tmp_path):
    path = tmp_path / "a.lp"
    path.write_text("max\n x\nst\n c: - 0.1 x + 0.9 x - 0.8 x >= 0\nbin\n x\nend\n")
    result = qs.solve(qs.read(path))
    assert (result.status, result.objective) == ("optimal", 1)
