"""What the tables share: instances, time to target, and tables."""

import csv
import functools
import multiprocessing
import os
import sys
import time
from pathlib import Path
from typing import NamedTuple

import quboswarm as qs


def data_folder():
    if "QUBOSWARM_DATA" not in os.environ:
        sys.exit("set QUBOSWARM_DATA to the folder of public instances; see docs/benchmarks.md")
    return Path(os.environ["QUBOSWARM_DATA"])


@functools.cache
def catalogue():
    """The row of best_known.csv for each public instance, with the full path of its file."""
    data = data_folder()
    with (data / "best_known.csv").open() as lines:
        return {
            row["instance"]: row | {"file": data / row["file"]} for row in csv.DictReader(lines)
        }


def best_known(name):
    return float(catalogue()[name]["best_value"])


@functools.cache
def load(name):
    if name in qs.instances.names():
        return qs.instances.load(name)
    row = catalogue()[name]
    return qs.read(row["file"], "maxcut" if row["sense"] == "max" else "biqmac")


def solve(problem, threads=1, **options):
    return qs.solve(problem, threads=threads, device="cpu", **options)


class Trials(NamedTuple):
    spent: float
    successes: int
    setting: str = ""

    @property
    def seconds(self):
        """The time to target. With no success, all that is known is that it is above this."""
        return self.spent / max(self.successes, 1)

    def __str__(self):
        return f"{'' if self.successes else '> '}{1000 * self.seconds:,.{digits(self.seconds)}f} ms"


def digits(seconds):
    return 3 if seconds < 1e-3 else 1 if seconds < 0.1 else 0


def our_trials(problem, target, budget, limit=None, threads=1, seed=0):
    """Whole calls with new seeds, until the budget is spent."""
    spent, successes = 0.0, 0
    while spent < budget:
        began = time.perf_counter()
        result = solve(problem, threads, target=target, time_limit=limit or 2 * budget, seed=seed)
        spent += time.perf_counter() - began
        successes += result.status == "target"
        seed += 1
    return Trials(spent, successes)


def peer_trials(peer, case, target, budget):
    """Calls of ever more reads, so that the peer's cost for a call hardly counts."""
    spent, successes, reads, done = 0.0, 0, 1, 0
    energy = case.sense * target
    while spent < budget:
        seconds, energies = peer.timed(case.bqm, reads, seed=done + 1, target=energy)
        spent += seconds
        successes += int((energies <= energy + 1e-6).sum())
        done += reads
        reads = max(1, min(8 * reads, int((budget - spent) / (seconds / reads)) + 1))
    return Trials(spent, successes, peer.setting)


def in_new_process(work, *arguments):
    """So that `peak_bytes` there is that of this work alone."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def peak_bytes():
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


class Table:
    """Prints Markdown, a row at a time."""

    def __init__(self, title, *columns):
        print(f"\n### {title}\n")
        self.row(*columns)
        print("|" + "---|" * len(columns))

    def row(self, *cells):
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
