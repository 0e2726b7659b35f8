"""How quickly problems are built and read, and the command starts, each beside its floor."""

import gzip
import subprocess
import sys
import timeit

import numpy as np

import quboswarm as qs
from bench.measure import catalogue


def compare(name, ours, floor_name, floor, rounds):
    """The best of several rounds, taken in turns."""
    times = [[timeit.timeit(work, number=1) for work in (ours, floor)] for _ in range(rounds)]
    seconds, least = np.min(times, axis=0)
    print(f"{name:<34} {seconds:6.3f} s  {seconds / least:4.1f} × {floor_name}", flush=True)


def python(*arguments):
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def run(_settings):
    q = np.random.default_rng(0).normal(size=(2000, 2000))
    compare("Problem of a 2,000 × 2,000 array", lambda: qs.Problem(q), "its copy", q.copy, 15)

    path = catalogue()["K2000"]["file"]

    def bare_numbers():
        with gzip.open(path, "rt") as lines:
            np.loadtxt(lines, skiprows=1)

    compare("read K2000.rud.gz", lambda: qs.read(path), "numpy.loadtxt", bare_numbers, 3)

    solve = python("-m", "quboswarm", "solve", "gka1a", "--iterations", "1")
    compare("quboswarm solve, start to end", solve, "import numpy", python("-c", "import numpy"), 7)
