"""Runs the cases of a range of seeds. Each kind of failure is shrunk once, to a script."""

import argparse
import faulthandler
import multiprocessing
import os
import sys
from collections import Counter
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

from api_tester.check import check
from api_tester.draw import draw
from api_tester.shrink import failure, script, shrink
from quboswarm import _core

BATCH = 250
LONGEST_SECONDS = 60
_under_way = None


def set_up(under_way):
    global _under_way
    _under_way = under_way
    faulthandler.enable()


def run_batch(number, seeds):
    statuses, reports = Counter(), []
    for seed in seeds:
        # A hang or a crash takes the process with it, and leaves only this seed and a traceback.
        _under_way[number] = seed + 1
        faulthandler.dump_traceback_later(LONGEST_SECONDS, exit=True)
        try:
            statuses += check(draw(seed))
        except Exception:
            reports.append((seed, failure(draw(seed)) or "a failure that does not repeat"))
    faulthandler.cancel_dump_traceback_later()
    _under_way[number] = 0
    return statuses, reports


def main():
    parser = argparse.ArgumentParser(prog="python -m api_tester", description=__doc__)
    parser.add_argument("cases", type=int)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)))
    settings = parser.parse_args()
    if not _core.CHECKS:
        parser.error("this needs a checking build, which `tests/run random` makes")
    seeds = range(settings.first, settings.first + settings.cases)
    batches = [seeds[k : k + BATCH] for k in range(0, len(seeds), BATCH)]
    statuses, failures = Counter(), Counter()
    under_way = multiprocessing.Array("q", len(batches))
    try:
        with ProcessPoolExecutor(settings.jobs, initializer=set_up, initargs=[under_way]) as pool:
            for counts, reports in pool.map(run_batch, range(len(batches)), batches):
                statuses += counts
                for seed, message in reports:
                    failures[message] += 1
                    print(f"# seed {seed}: {message}", flush=True)
                    if failures[message] == 1:
                        print(script(shrink(draw(seed))), flush=True)
    except BrokenExecutor:
        sys.exit(f"a process died at one of the seeds {[seed - 1 for seed in under_way if seed]}")
    print(f"{len(seeds):,} cases, {failures.total()} failed; statuses: {dict(statuses)}")
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
