"""Time to target with one part of the search left out."""

from contextlib import nullcontext
from functools import partial
from unittest import mock

import quboswarm as qs
from bench.measure import Table, best_known, catalogue, load, our_trials
from bench.problems import penalties


def leaving_out(*parts):
    return mock.patch("quboswarm._solve.search", partial(qs._search.search, without=parts))


def run(settings):
    nug20 = penalties.read_qaplib(catalogue()["nug20"]["file"], best_known("nug20"))
    cases = {
        "gka5f": (load("gka5f"), best_known("gka5f"), 0.5),
        "G43": (load("G43"), best_known("G43"), 2),
        "G32": (load("G32"), best_known("G32"), 2),
        "K2000 to 33,250": (load("K2000"), 33_250, 5),
        "nug20": (qs.Problem(nug20.q, offset=nug20.offset), nug20.optimum, 1),
    }
    table = Table("Ablation: time to target", "without", *cases)
    for part in (
        None,
        "tabu",
        "anneal",
        "bifurcation",
        "swap",
        "follow",
        "merge",
        "polish",
        "reduce",
    ):
        with leaving_out(part) if part else nullcontext():
            trials = [our_trials(p, best, settings.effort * s) for p, best, s in cases.values()]
        table.row(part or "nothing", *trials)
