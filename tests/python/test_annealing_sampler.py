"""AnnealingSampler, against enumeration and against the annealer that it stands in for."""

import inspect
import unittest

import dimod
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from quboswarm.sampler import AnnealingSampler
from reference import corners

sample = AnnealingSampler().sample
theirs = SimulatedAnnealingSampler().sample
NUMBERS = {
    "small": lambda rng, size: rng.integers(-2, 3, size),
    "whole": lambda rng, size: rng.integers(-200, 201, size),
    "real": lambda rng, size: rng.normal(size=size),
    "64 bits": lambda rng, size: rng.integers(-(2**40), 2**40, size),
}


def model(numbers, n, vartype="SPIN", density=1.0, seed=0):
    rng = np.random.default_rng(seed)
    couplings = np.triu(NUMBERS[numbers](rng, (n, n)) * (rng.random((n, n)) < density), 1)
    return dimod.BQM(NUMBERS[numbers](rng, n).astype(float), couplings.astype(float), 0.5, vartype)


@pytest.mark.filterwarnings("ignore:all biases are zero")
@dimod.testing.load_sampler_bqm_tests(AnnealingSampler)
class TestConformance(unittest.TestCase):
    pass


@pytest.mark.parametrize("numbers", NUMBERS)
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    ("criteria", "shuffled"), [("Metropolis", False), ("Gibbs", False), ("Metropolis", True)]
)
def test_reads_at_one_beta_follow_the_boltzmann_distribution(numbers, vartype, criteria, shuffled):
    bqm, reads = model(numbers, 5, vartype, seed=3), 40_000
    energies = bqm.energies((np.where(corners(5), 1, min(bqm.vartype.value)), range(5)))
    beta = 5 / np.ptp(energies)
    rules = {"proposal_acceptance_criteria": criteria, "randomize_order": shuffled}
    found = sample(bqm, (beta, beta), reads, 60, seed=1, **rules).record
    counts = np.bincount((found.sample > 0) @ 2 ** np.arange(5), minlength=32)
    weights = np.exp(-beta * (energies - energies.min()))
    assert chisquare(counts, reads * weights / weights.sum()).pvalue > 1e-4
    np.testing.assert_allclose(found.energy, bqm.energies((found.sample, range(5))), rtol=1e-12)


@pytest.mark.parametrize("criteria", ["Metropolis", "Gibbs"])
@pytest.mark.parametrize("beta", [0.01, 1, 4])
def test_one_flip_has_its_probability_and_no_two_reads_or_variables_share_it(criteria, beta):
    bqm = dimod.BQM(dict.fromkeys(range(500), 1), {}, 0, "SPIN")
    start = dict.fromkeys(range(500), -1)
    found = sample(
        bqm, (beta, beta), 4096, 1, 1, "linear", 2, None, None, start, "tile", False, criteria
    )
    flipped = (found.record.sample > 0).astype(float)
    chance = np.exp(-2 * beta) if criteria == "Metropolis" else 1 / (1 + np.exp(2 * beta))
    noise = np.sqrt(chance * (1 - chance) / flipped.size)
    assert abs(flipped.mean() - chance) < 4 * noise
    centred = (flipped - chance) / np.sqrt(chance * (1 - chance))
    for axis, shift in [
        (0, 1),
        (0, 2),
        (0, 8),
        (0, 64),
        (1, 1),
        (1, 64),
        ((0, 1), (1, 1)),
        ((0, 1), (1, -1)),
    ]:
        correlation = (centred * np.roll(centred, shift, axis)).mean()
        assert abs(correlation) < (4.5 if beta < 2 else 12) / np.sqrt(flipped.size)


@pytest.mark.parametrize(("n", "density"), [(9, 1), (100, 1), (700, 0.005)])
@pytest.mark.parametrize("numbers", NUMBERS)
def test_a_read_depends_only_on_the_seed_and_its_number(numbers, n, density):
    bqm = model(numbers, n, density=density)
    options = {"num_sweeps": 10, "beta_range": (0.3 / bqm.quadratic.max(),) * 2, "seed": 7}
    reads = sample(bqm, num_reads=150, threads=1, **options).record.sample
    np.testing.assert_array_equal(
        reads, sample(bqm, num_reads=150, threads=3, **options).record.sample
    )
    np.testing.assert_array_equal(reads[:2], sample(bqm, num_reads=2, **options).record.sample)
    stops = iter(range(70, -1, -1))
    stopped = sample(bqm, num_reads=150, interrupt_function=lambda: not next(stops), **options)
    np.testing.assert_array_equal(reads[:71], stopped.record.sample)
    assert (reads != sample(bqm, num_reads=150, **options | {"seed": 8}).record.sample).any()


def test_the_signature_and_the_keys_are_those_of_dwave_samplers():
    def positional(function):
        found = inspect.signature(function).parameters.values()
        return [(p.name, p.default) for p in found if p.kind == p.POSITIONAL_OR_KEYWORD]

    assert positional(sample) == positional(theirs)
    assert AnnealingSampler().parameters.items() >= SimulatedAnnealingSampler().parameters.items()
    ours, other = sample(model("real", 4)).info, theirs(model("real", 4)).info
    assert (ours.keys(), ours["timing"].keys()) == (other.keys(), other["timing"].keys())


@given(st.sampled_from(["small", "real"]), st.sampled_from(["SPIN", "BINARY"]), st.integers(0, 999))
def test_the_default_beta_range_is_that_of_dwave_samplers(numbers, vartype, seed):
    bqm = model(numbers, 7, vartype, 0.4, seed)
    ours, other = (call(bqm, num_sweeps=0).info["beta_range"] for call in (sample, theirs))
    assert ours == pytest.approx(other)


@pytest.mark.parametrize(("n", "density"), [(30, 1), (700, 0.005)])
def test_a_cold_sweep_takes_the_variables_in_the_same_order(n, density):
    bqm = model("real", n, density=density)
    bqm.relabel_variables({i: f"v{i * 11 % n}" for i in range(n)})
    starts = dimod.RandomSampler().sample(bqm, num_reads=9, seed=1)
    ours, other = (
        call(bqm, (1e9, 1e9), num_sweeps=1, initial_states=starts) for call in (sample, theirs)
    )
    assert ours.variables == other.variables
    np.testing.assert_array_equal(ours.record.sample, other.record.sample)


@pytest.mark.parametrize(
    "options",
    [
        {"num_sweeps": 1},
        {"num_sweeps": 12},
        {"num_sweeps": 12, "num_sweeps_per_beta": 4},
        {"num_sweeps": 6, "beta_range": (0, 1), "beta_schedule_type": "linear"},
        {"beta_schedule": [2, 2, 0.1], "beta_schedule_type": "custom", "num_sweeps_per_beta": 2},
        {"num_sweeps": 5, "randomize_order": True, "proposal_acceptance_criteria": "gibbs"},
    ],
    ids=str,
)
def test_short_schedules_end_at_the_same_mean_energy(options):
    bqm = model("small", 40, density=0.2)
    ours, other = (
        call(bqm, num_reads=3000, seed=1, **options).record.energy for call in (sample, theirs)
    )
    assert abs(ours.mean() - other.mean()) < 4 * np.sqrt((ours.var() + other.var()) / 3000)


def test_initial_states_and_their_generators():
    bqm = model("real", 20, "BINARY")
    states = (np.eye(20, dtype=np.int8)[:2], range(19, -1, -1))

    def ones(generator, reads):
        options = {"initial_states": states, "initial_states_generator": generator, "seed": 1}
        rows = sample(bqm, num_reads=reads, num_sweeps=0, **options).record.sample
        return [np.flatnonzero(row).tolist() for row in rows]

    assert ones("tile", 3) == [[19], [18], [19]]
    assert ones("none", 1) == [[19]]
    assert ones("random", None) == ones("random", 3)[:2] == [[19], [18]]
    assert len(ones("random", 3)[2]) > 2


@pytest.mark.parametrize(
    "options",
    [
        {"num_sweeps": -1},
        {"num_sweeps": 10, "num_sweeps_per_beta": 3},
        {"num_sweeps_per_beta": 0},
        {"beta_schedule": [1, 2]},
        {"beta_schedule_type": "custom"},
        {"beta_schedule_type": "custom", "beta_schedule": [-1]},
        {"beta_schedule_type": "custom", "beta_schedule": [1, 2], "num_sweeps": 3},
        {"beta_schedule_type": "custom", "beta_schedule": [1, 2], "beta_range": (1, 5)},
        {"beta_schedule_type": "other"},
        {"beta_range": (0, 1)},
        {"beta_range": (1,)},
        {"seed": -1},
        {"seed": 1.5},
        {"num_reads": 0},
        {"num_reads": 1.5},
        {"proposal_acceptance_criteria": "other"},
        {"interrupt_function": 3},
        {"initial_states_generator": "none"},
        {"initial_states_generator": "tile"},
        {"initial_states": {"other": 1}},
    ],
    ids=str,
)
def test_bad_arguments_raise_the_same_kind_of_error(options):
    with pytest.raises((ValueError, TypeError)) as expected:
        theirs(model("real", 3), **options)
    with pytest.raises(expected.type):
        sample(model("real", 3), **options)


def test_an_error_in_the_interrupt_function_or_the_device_is_raised():
    with pytest.raises(ZeroDivisionError):
        sample(model("real", 3), interrupt_function=lambda: 1 // 0)
    with pytest.raises(RuntimeError, match="cuda:99"):
        sample(model("real", 3), device="cuda:99")
