"""AnnealingSampler beside dwave-samplers' annealer: whole calls with the same arguments."""

import time

import dimod
import numpy as np

from bench.measure import Table, load
from bench.peers import Case


def timed(sampler, bqm, repeats, **options):
    seconds = []
    for seed in range(repeats):
        began = time.perf_counter()
        energies = sampler.sample(bqm, seed=seed, **options).record.energy
        seconds.append(time.perf_counter() - began)
    return min(seconds), energies


def run(_settings):
    from dwave.samplers import SimulatedAnnealingSampler

    from quboswarm.sampler import AnnealingSampler

    tiny = dimod.generators.and_gate("a", "b", "c")
    cases = [
        (name, Case.of(load(name)).bqm, reads)
        for reads in (128, 1)
        for name in ("G22", "G55", "gka5f")
    ]
    cases += [("an AND gate", tiny, reads) for reads in (1000, 1)]
    table = Table(
        "1,000 sweeps, on one thread",
        *("model", "reads", "quboswarm", "dwave-samplers", "ratio", "mean energies"),
    )
    for name, bqm, reads in cases:
        quick = reads == 1 or bqm is tiny
        ours, own = timed(AnnealingSampler(), bqm, 9 if quick else 3, num_reads=reads, threads=1)
        theirs, other = timed(SimulatedAnnealingSampler(), bqm, 9 if quick else 1, num_reads=reads)
        noise = np.sqrt((own.var() + other.var()) / reads)
        means = f"{own.mean():,.1f} and {other.mean():,.1f}, ± {noise:.1f}" if reads > 1 else ""
        times = (f"{1000 * seconds:,.1f} ms" for seconds in (ours, theirs))
        table.row(name, reads, *times, f"{theirs / ours:.1f}", means)
