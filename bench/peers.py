"""Other open solvers behind one interface. Each minimises a dimod model on one thread."""

import importlib.util
import time
import warnings
from collections.abc import Callable
from typing import NamedTuple

import dimod
import numpy as np
import scipy.sparse
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

import quboswarm as qs

ANNEALER = "dwave anneal"
TABU = "dwave tabu"


class Case(NamedTuple):
    """One problem for both sides. The peers' energy is `sense` times our objective."""

    problem: qs.Problem
    bqm: dimod.BQM
    sense: int

    @classmethod
    def of(cls, problem):
        model = problem._model
        linear, (i, j, values), offset = model.linear(), model.couplings(), model.offset
        if model.form == "cut":
            linear = np.bincount(i, values, model.n) + np.bincount(j, values, model.n)
            values = -2 * values
        sense = -1 if model.maximize else 1
        vartype = "SPIN" if model.form == "spin" else "BINARY"
        bqm = dimod.BQM.from_numpy_vectors(linear, (i, j, values), offset, vartype)
        bqm.scale(sense)
        return cls(problem, bqm, sense)


class Peer(NamedTuple):
    name: str
    setting: str
    sample: Callable
    """(bqm, reads, seed, target) -> the energy of each read"""

    def timed(self, bqm, reads=1, seed=1, target=None):
        began = time.perf_counter()
        energies = self.sample(bqm, reads, seed, target)
        return time.perf_counter() - began, np.asarray(energies)


def annealer(sweeps):
    def sample(bqm, reads, seed, _target):
        sampler = SimulatedAnnealingSampler()
        return sampler.sample(bqm, num_sweeps=sweeps, num_reads=reads, seed=seed).record.energy

    return Peer(ANNEALER, f"{sweeps} sweeps", sample)


def tabu(seconds):
    def sample(bqm, reads, seed, target):
        # Its threshold leaves out the offset.
        threshold = None if target is None else target - bqm.offset
        options = {"timeout": int(1000 * seconds), "energy_threshold": threshold}
        return TabuSampler().sample(bqm, num_reads=reads, seed=seed, **options).record.energy

    return Peer(TABU, "to the target", sample)


def openjij(sweeps):
    import openjij

    def sample(bqm, reads, _seed, _target):
        # No seed: with one, every read of a call is the same.
        found = openjij.SASampler().sample(bqm, num_sweeps=sweeps, num_reads=reads)
        return bqm.energies(found)

    return Peer("OpenJij", f"{sweeps} sweeps", sample)


def openjij_hubo(sweeps, spins):
    import openjij

    def sample(terms, reads, _seed, _target):
        options = {"num_sweeps": sweeps, "num_reads": reads, "num_threads": 1}
        vartype = "SPIN" if spins else "BINARY"
        return openjij.SASampler().sample_hubo(terms, vartype, **options).record.energy

    return Peer("OpenJij", f"{sweeps} sweeps", sample)


def simulated_bifurcation(steps, mode):
    import simulated_bifurcation as sb
    import torch

    torch.set_num_threads(1)

    def sample(bqm, reads, seed, _target):
        torch.manual_seed(seed)
        linear, (i, j, values), offset = bqm.to_numpy_vectors()
        q = scipy.sparse.coo_array((values, (i, j)), (len(linear),) * 2).toarray() + np.diag(linear)
        options = {"agents": reads, "max_steps": steps, "best_only": False, "verbose": False}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that its agents have not converged
            tensor = torch.tensor(q, dtype=torch.float32)
            x, _ = sb.minimize(tensor, domain="binary", mode=mode, **options)
        x = x.numpy().astype(float)
        return ((x @ q) * x).sum(axis=1) + offset

    return Peer("simulated-bifurcation", f"{steps} {mode} steps", sample)


def installed(sweep_counts, seconds):
    """Every setting of every peer that is to be tried."""
    peers = [*map(annealer, sweep_counts), tabu(seconds)]
    if importlib.util.find_spec("openjij"):
        peers += map(openjij, sweep_counts)
    if importlib.util.find_spec("simulated_bifurcation"):
        peers += (simulated_bifurcation(1000, mode) for mode in ("ballistic", "discrete"))
    return peers
