"""Independent answers for the tests to compare with."""

import subprocess
import sys
import textwrap

import numpy as np


def corners(n):
    return (np.arange(2**n)[:, None] >> np.arange(n)) & 1


def all_objectives(q):
    """x'Qx for every x, in ascending order."""
    x = corners(len(q)).astype(float)
    return np.sort(((x @ np.asarray(q, dtype=float)) * x).sum(axis=1))


def run_python(source, **options):
    """Runs a script in a new interpreter, which must succeed, and returns what it printed."""
    command = [sys.executable, "-c", textwrap.dedent(source)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr
