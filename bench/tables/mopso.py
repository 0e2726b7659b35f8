"""The speed and memory of the paper's method on the CPU, as ratios taken in one run."""

import statistics
import time

import numpy as np

import quboswarm as qs
from bench.measure import in_new_process, peak_bytes

ROUNDS = 9


def iteration_seconds(problem, iterations, particles=1024, threads=1):
    options = {"iterations": iterations, "particles": particles, "threads": threads}
    return qs.solve(problem, "mopso", seed=1, device="cpu", **options).seconds / iterations


def product_seconds(n, repeats):
    rng = np.random.default_rng(0)
    q, x = rng.random((n, n), np.float32), rng.random((n, 1024), np.float32)
    y = q @ x
    began = time.perf_counter()
    for _ in range(repeats):
        np.matmul(q, x, out=y)
    return (time.perf_counter() - began) / repeats


def report(name, ratio, rounds=ROUNDS):
    print(f"{name:<58} {statistics.median(ratio() for _ in range(rounds)):.2f}", flush=True)


def run(_settings):
    in_new_process(report_all)


def report_all():
    small, large = qs.instances.load("gka7d"), qs.instances.load("gka5f")
    report(
        "iteration / NumPy's product, n = 100",
        lambda: iteration_seconds(small, 1000) / product_seconds(100, 1000),
    )
    report(
        "iteration / NumPy's product, n = 500",
        lambda: iteration_seconds(large, 100) / product_seconds(500, 100),
    )
    report(
        "speed of two threads / one, n = 500",
        lambda: iteration_seconds(large, 150) / iteration_seconds(large, 150, threads=2),
    )
    before = peak_bytes()
    report(
        "time for each particle at 32,768 / at 1,024, n = 500",
        lambda: iteration_seconds(large, 20, 32768) / 32 / iteration_seconds(large, 300),
        rounds=3,
    )
    report(
        "memory, in float32 arrays of n × particles",
        lambda: (peak_bytes() - before) / (4 * large.n * 32768),
    )
