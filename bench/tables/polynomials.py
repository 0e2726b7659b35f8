"""Time to a polynomial's minimum from the bare dict, beside OpenJij's `sample_hubo`."""

from functools import partial

import quboswarm as qs
from bench import peers
from bench.measure import Table, mean_ratio, on_cores, our_trials, race, ratio
from bench.problems import polynomials as made

# The terms, whether they are over spins, and the minimum; for sequences, Packebusch and Mertens'.
CASES = {
    "autocorrelation, 25 spins": lambda: (made.autocorrelation(25), True, 36),
    "autocorrelation, 30 spins": lambda: (made.autocorrelation(30), True, 59),
    "autocorrelation, 33 spins": lambda: (made.autocorrelation(33), True, 64),
    "parity checks, 48 spins": lambda: (made.parity_checks(48), True, 0),
    "3-SAT multiplied out, 300 bits": lambda: (made.broken_clauses(made.clauses(300)), False, 0),
    "3-SAT multiplied out, 1,000 bits": lambda: (made.broken_clauses(made.clauses(1000)), False, 0),
}


def measure(effort, name):
    terms, spins, least = CASES[name]()
    ours = our_trials(lambda: qs.Problem.polynomial(terms, spins=spins), least, 6 * effort)
    rivals = [peers.openjij_hubo(sweeps, spins) for sweeps in (10, 100, 1000, 10_000)]
    return ours, race(rivals, terms, least, 120 * effort)["OpenJij"]


def run(settings):
    table = Table("Time to the minimum", "polynomial", "quboswarm", "OpenJij", "ratio")
    races = []
    found = on_cores(settings.jobs, partial(measure, settings.effort), CASES)
    for name, (ours, theirs) in zip(CASES, found, strict=True):
        races.append((theirs, ours))
        table.row(name, ours, f"{theirs}, {theirs.setting}", ratio(theirs, ours))
    table.row("geometric mean", "", "", mean_ratio(races))
