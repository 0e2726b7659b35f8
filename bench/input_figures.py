"""How quickly problems are built and read, and the command starts, each beside its floor.

Set QUBOSWARM_DATA to the folder of public instances, which holds gset/K2000.rud.gz.
With --largest, it measures instead the memory of a problem of 200 million entries.
"""

import gzip
import os
import resource
import subprocess
import sys
import timeit
from pathlib import Path

import numpy as np
import scipy.sparse

import quboswarm as qs


def compare(name, ours, floor_name, floor, rounds):
    """The best of several rounds, taken in turns."""
    times = [[timeit.timeit(work, number=1) for work in (ours, floor)] for _ in range(rounds)]
    seconds, least = np.min(times, axis=0)
    print(f"{name:<34} {seconds:6.3f} s  {seconds / least:4.1f} × {floor_name}", flush=True)


def python(*arguments):
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def largest():
    """Ten million variables, each coupled to the next twenty."""
    n, band = 10**7, 20
    rows = np.repeat(np.arange(n, dtype=np.int32), band)
    columns = ((rows.reshape(n, band) + np.arange(1, band + 1, dtype=np.int32)) % n).ravel()
    problem = qs.Problem(scipy.sparse.coo_array((np.ones(n * band), (rows, columns))))
    assert problem.evaluate(np.ones(n)) == n * band
    print(
        f"{problem}: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.1f} GiB at most"
    )


def main():
    q = np.random.default_rng(0).normal(size=(2000, 2000))
    compare("Problem of a 2,000 × 2,000 array", lambda: qs.Problem(q), "its copy", q.copy, 15)

    path = Path(os.environ["QUBOSWARM_DATA"]) / "gset/K2000.rud.gz"

    def bare_numbers():
        with gzip.open(path, "rt") as lines:
            np.loadtxt(lines, skiprows=1)

    compare("read K2000.rud.gz", lambda: qs.read(path), "numpy.loadtxt", bare_numbers, 3)

    solve = python("-m", "quboswarm", "solve", "gka1a", "--iterations", "1")
    compare("quboswarm solve, start to end", solve, "import numpy", python("-c", "import numpy"), 7)


if __name__ == "__main__":
    largest() if "--largest" in sys.argv else main()
