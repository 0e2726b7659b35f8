"""Constrained models of further kinds: public ones, and generated ones beside their specialists."""

from functools import partial
from importlib.util import find_spec
from statistics import mean

from bench.measure import Table, on_cores, public_models, solve
from bench.problems import structured
from bench.tables.constraints import gap

SETS = ("qplib-wide", "covering", "maxsat", "large-qap")
# No parameter or mechanism was chosen by these, nor by the generators' seeds below.
SET_ASIDE = (
    *(f"QPLIB_{number}.lp" for number in (3751, 3815, 5944, 6647, 7159)),
    "seymour.mps",
    "scpd1.lp",
    "c1355_F1229gat_1.wcnf",
    "sko100a.dat",
)
SEEDS = range(101, 106)
# By name: the generator, its specialist, and the module that this needs.
CASES = {
    "ordering, 20 items": (structured.ordering, "dynamic programming", "numpy"),
    "8-way partition, 1,000 nodes": (structured.partition, "METIS", "pymetis"),
    "modularity, 500 nodes": (structured.modularity, "Louvain", "networkx"),
    "job shop, 8 × 6": (structured.job_shop, "CP-SAT's proof", "ortools"),
    "job shop, 10 × 10": (
        partial(structured.job_shop, jobs=10, machines=10),
        "CP-SAT's proof",
        "ortools",
    ),
    "facility location, 30 × 100": (structured.facility_location, "HiGHS's proof", "scipy"),
    "the same with capacities, 20 × 60": (
        partial(structured.facility_location, sites=20, clients=60, spare=3),
        "HiGHS's proof",
        "scipy",
    ),
}


def behind(seconds, name):
    """For each draw, in percent of the specialist's objective."""
    gaps = []
    for seed in SEEDS:
        problem, specialist = CASES[name][0](seed)
        result, theirs = solve(problem, time_limit=seconds, seed=1), specialist()
        assert result.feasible
        gaps.append(100 * (result.objective / theirs - 1) * (-1 if problem._model.maximize else 1))
    return gaps


def run(settings):
    seconds = 2 * settings.effort
    table = Table(
        f"Mean % above the best known after {seconds:g} s", "set", "tuned on", "set aside"
    )
    for wanted in SETS:
        names = [name for name, row in public_models().items() if row["set"] == wanted]
        found = on_cores(settings.jobs, partial(gap, "quboswarm", seconds=seconds), names)
        parts = [], []
        for name, each in zip(names, found, strict=True):
            parts[name in SET_ASIDE].append(each)
        table.row(wanted, *(f"{mean(p):.2f} ({p.count(0)} of {len(p)})" for p in parts))

    table = Table(f"% behind the specialist after {seconds:g} s", "model", "specialist", "by draw")
    names = [name for name, (_, _, module) in CASES.items() if find_spec(module)]
    found = on_cores(settings.jobs, partial(behind, seconds), names)
    for name, gaps in zip(names, found, strict=True):
        table.row(name, CASES[name][1], ", ".join(f"{round(each, 1) + 0:g}" for each in gaps))
