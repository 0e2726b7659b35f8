"""Time to target beside that of another commit, which is built first. The two take turns."""

import multiprocessing
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from unittest import mock

import numpy as np

from bench.measure import Table, Trials, best_known, load, our_trials
from bench.tables.targets import TARGETS

ROUNDS = 8


def built(revision):
    """The folder from which that commit is imported."""
    commit = subprocess.check_output(["git", "rev-parse", revision], text=True).strip()
    site = Path("build/revisions", commit).resolve()
    if not site.exists():
        with tempfile.TemporaryDirectory() as source:
            archive = subprocess.check_output(["git", "archive", commit])
            subprocess.run(["tar", "-xC", source], input=archive, check=True)
            flags = ["-q", "--no-deps", "-Ccmake.define.QUBOSWARM_CUDA=OFF", "--target", site]
            subprocess.run([sys.executable, "-m", "pip", "install", *flags, source], check=True)
    return site


def one_round(name, seconds, number):
    return our_trials(lambda: load(name), best_known(name), seconds, limit=10, seed=number << 32)[
        :2
    ]


def run(settings):
    context = multiprocessing.get_context("spawn")
    with mock.patch.object(sys, "path", [str(built(settings.revision)), *sys.path]):
        theirs = context.Pool(1)
    table = Table("Time to target", "instance", "installed", settings.revision, "ratio")
    ratios = []
    with theirs, context.Pool(1) as ours:
        for name, (seconds, _) in (TARGETS["QUBO"] | TARGETS["Max-Cut"]).items():
            each = 4 * seconds * settings.effort / ROUNDS
            rounds = [
                [side.apply(one_round, (name, each, number)) for side in (ours, theirs)]
                for number in range(ROUNDS)
            ]
            now, then = (Trials(spent, int(count)) for spent, count in np.sum(rounds, axis=0))
            ratios.append(now.seconds / then.seconds)
            table.row(name, now, then, f"{ratios[-1]:.2f}")
    table.row("geometric mean", "", "", f"**{geometric_mean(ratios):.3f}**")
