"""What the tables share: instances, time to target, and tables."""

import csv
import functools
import multiprocessing
import os
import queue
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from scipy.special import gammaincinv

import quboswarm as qs

# With fewer successes than this, only a bound is given.
ENOUGH = 10

# The tables count such an answer as a failure.
warnings.filterwarnings("ignore", "no feasible solution was found", RuntimeWarning)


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


@functools.cache
def public_models():
    """The row of public/index.csv for each model, by its file's name without .gz."""
    with (data_folder() / "public/index.csv").open() as lines:
        return {Path(row["file"]).stem: row for row in csv.DictReader(lines)}


def load_public(name):
    """The problem, and its best known value."""
    row = public_models()[name]
    path, format = data_folder() / "public" / row["file"], "qaplib" if ".dat" in name else None
    problem = qs.read(path, format, maximize=row["sense"] == "max")
    return problem, float(row["best_value"])


def solve(problem, threads=1, **options):
    return qs.solve(problem, threads=threads, device="cpu", **options)


class Trials(NamedTuple):
    spent: float = 0
    successes: int = 0
    setting: str = ""
    setup: float = 0
    """Paid once, before any trial."""

    @property
    def sure(self):
        return self.successes >= ENOUGH

    @property
    def seconds(self):
        """The time to target, or with too few successes its lower bound, at 95% confidence."""
        successes = self.successes if self.sure else gammaincinv(self.successes + 1, 0.95)
        return self.setup + self.spent / successes

    def __str__(self):
        amount = float(f"{1000 * self.seconds:.2g}")
        return f"{'' if self.sure else '> '}{amount:,g} ms ({self.successes:,})"


def ratio(theirs, ours):
    return f"{'' if theirs.sure else '> '}{float(f'{theirs.seconds / ours.seconds:.2g}'):,g}"


def mean_ratio(races):
    """Of pairs (theirs, ours). It is a bound if any of them is."""
    mean = geometric_mean(theirs.seconds / ours.seconds for theirs, ours in races)
    return f"**{'' if all(theirs.sure for theirs, _ in races) else '> '}{mean:.0f}**"


def our_trials(make, target, budget, limit=None, seed=0, seen=None):
    """Whole calls of `make` and `solve`, with new seeds, until the budget is spent."""
    spent, successes = 0.0, 0
    while spent < budget:
        began = time.perf_counter()
        result = solve(make(), target=target, time_limit=limit or budget, seed=seed)
        spent += time.perf_counter() - began
        successes += result.status == "target"
        seed += 1
        if seen:
            seen(result)
    return Trials(spent, successes)


def race(peers, model, energy, budget, setup=0):
    """Each peer's trials at its best setting. Time goes to whichever may yet be the fastest.

    Calls make ever more reads, so that a peer's cost for a call hardly counts.
    """
    trials = {peer: Trials(setting=peer.setting, setup=setup) for peer in peers}
    reads = dict.fromkeys(peers, 1)
    for seed in range(1, 10**6):
        peer = min(peers, key=lambda peer: trials[peer].seconds)
        own = trials[peer]
        over = sum(each.spent for each in trials.values()) > budget
        if own.spent and (over or own.successes >= 2 * ENOUGH):
            break
        seconds, energies = peer.timed(model, reads[peer], seed, energy)
        hits = int((energies <= energy + 1e-6).sum())
        trials[peer] = own._replace(spent=own.spent + seconds, successes=own.successes + hits)
        reads[peer] *= 2 if seconds < budget / 100 else 1
    best = {}
    for peer in sorted(peers, key=lambda peer: trials[peer].seconds):
        best.setdefault(peer.name, trials[peer])
    return best


def on_cores(jobs, work, items):
    """Yields work(item) for each, from a new process that has one core to itself."""
    free = queue.SimpleQueue()
    for core in sorted(os.sched_getaffinity(0))[:jobs]:
        free.put(core)

    def run(item):
        core = free.get()
        try:
            return in_new_process(_pinned, core, work, item)
        finally:
            free.put(core)

    with ThreadPoolExecutor(jobs) as pool:
        yield from pool.map(run, items)


def _pinned(core, work, item):
    os.sched_setaffinity(0, {core})
    return work(item)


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
