import unittest

import dimod
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler

from quboswarm.sampler import SwarmSampler

BQM = dimod.generators.gnp_random_bqm([*"hgfedcba", ("t", 1), 3], 0.7, "SPIN", random_state=1)
GROUND = dimod.ExactSolver().sample(BQM).first.energy


@dimod.testing.load_sampler_bqm_tests(SwarmSampler)
class TestConformance(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(SwarmSampler())


@pytest.mark.parametrize("reads", [1, 7, 1500])
def test_num_reads_gives_that_many_rows(reads):
    samples = SwarmSampler().sample(BQM, num_reads=reads, seed=0)
    assert len(samples) == reads
    assert len(samples.aggregate()) == min(reads, 2**10)
    assert samples.first.energy == pytest.approx(GROUND)
    dimod.testing.assert_sampleset_energies(samples, BQM)


def test_every_keyword_of_the_annealer_is_taken(recwarn):
    assert set(SimulatedAnnealingSampler().parameters) <= set(SwarmSampler().parameters)
    options = {"num_reads": 4, "num_sweeps": 50, "randomize_order": True, "seed": 3}
    theirs = SimulatedAnnealingSampler().sample_ising([1, -1], {(0, 1): 2}, **options)
    ours = SwarmSampler().sample_ising([1, -1], {(0, 1): 2}, **options)
    assert (len(ours), ours.first) == (len(theirs), theirs.first)
    assert ours.record.dtype == theirs.record.dtype
    assert ours.info["timing"].keys() == theirs.info["timing"].keys()
    assert not recwarn


def test_an_unknown_option_warns():
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning, match="chain_strength"):
        SwarmSampler().sample(BQM, chain_strength=2)


@pytest.mark.parametrize(("reads", "error"), [(0, ValueError), (1.5, TypeError)])
def test_a_bad_num_reads_is_refused(reads, error):
    with pytest.raises(error, match="num_reads"):
        SwarmSampler().sample(BQM, num_reads=reads)


def test_options_reach_the_search():
    bqm = dimod.generators.ran_r(1, 150, seed=0)
    first, again = (SwarmSampler().sample(bqm, seed=5, iterations=3, num_reads=3) for _ in "12")
    np.testing.assert_array_equal(first.record, again.record)
    states = first.change_vartype("BINARY", inplace=False)
    resumed = SwarmSampler().sample(bqm, initial_states=states, time_limit=0)
    assert (len(resumed), resumed.info["status"]) == (3, "time_limit")
    assert resumed.first.energy <= first.first.energy
    stopped = SwarmSampler().sample(bqm, time_limit=60, interrupt_function=lambda: True)
    assert stopped.info["status"] == "stopped"


@pytest.mark.parametrize(
    "wrap",
    [
        dimod.TrackingComposite,
        lambda child: dimod.TruncateComposite(child, 2),
        lambda child: dimod.StructureComposite(child, list(BQM.variables), list(BQM.quadratic)),
    ],
)
def test_it_works_inside_composites(wrap):
    samples = wrap(SwarmSampler()).sample(BQM, num_reads=3)
    assert samples.first.energy == pytest.approx(GROUND)


def test_it_solves_a_polynomial_through_a_composite():
    sampler = dimod.HigherOrderComposite(SwarmSampler())
    samples = sampler.sample_hubo({"abc": -2, "a": 0.5}, penalty_strength=10)
    assert samples.first.energy == -1.5


def test_ties_between_optima_vary_with_the_seed():
    triangle = dimod.BQM({}, {(0, 1): 1, (1, 2): 1, (0, 2): 1}, 0, "SPIN")
    firsts = [SwarmSampler().sample(triangle, seed=seed).record[0] for seed in [*range(50), 49]]
    assert len({tuple(first.sample) for first in firsts}) == 6
    assert {first.energy for first in firsts} == {-1}
    assert tuple(firsts[-1].sample) == tuple(firsts[-2].sample)


def test_betas_point_to_the_sampler_that_follows_them():
    with pytest.warns(UserWarning, match="use AnnealingSampler"):
        SwarmSampler().sample_ising({"a": 1}, {}, beta_range=(1, 1))
