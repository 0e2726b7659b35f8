"""Has the installed release write one of each thing that users store: python store.py FOLDER."""

import os
import pickle
import sys
import warnings
from pathlib import Path

import quboswarm as qs
from quboswarm.cli import main

LABELS = ("alpha", "b_2", "gamma", "d4")
Q = [[-5, 6, -4, 0], [0, -4.25, 0, 1e-3], [0, 0, 1, -7], [0, 0, 0, 0.1]]
ODD_LABELS = (("x", 1), 7, "=sum", "naïve, quoted")
EDGES = [(0, 1, 2), (1, 2, 3.5), (0, 2, 4), (2, 3, -1)]
FIELDS, COUPLINGS = [0.5, 0, -1, 2], {(0, 1): -1, (1, 3): 2.5, (2, 3): 1}
SUFFIXES = "qubo sparse coo json lp csv tsv txt npy npz mtx qubo.gz lp.bz2 json.xz"


def store():
    problems = {
        "qubo": qs.Problem(Q, offset=1.5, maximize=True, labels=LABELS),
        "ising": qs.Problem.ising(FIELDS, COUPLINGS, offset=-2),
        "cut": qs.Problem.maxcut(EDGES),
    }
    for name, problem in problems.items():
        for suffix in SUFFIXES.split() + (["rud"] if name == "cut" else []):
            qs.write(problem, f"{name}.{suffix}")

    problems |= {"odd": qs.Problem(Q, labels=ODD_LABELS), "gka1b": qs.instances.load("gka1b")}
    results = {name: qs.solve(problem, solutions=3, seed=5) for name, problem in problems.items()}
    results["mopso"] = qs.solve(problems["odd"], "mopso", particles=8, iterations=4, seed=5)
    Path("problems.pickle").write_bytes(pickle.dumps(problems))
    Path("results.pickle").write_bytes(pickle.dumps(results))

    qs.write(problems["odd"], "odd.json")
    for name in ("odd", "ising"):
        for output in (f"{name}.result.json", f"{name}.solution.csv"):
            main(["solve", f"{name}.json", "--solutions=3", "--seed=5", "--output", output])


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    warnings.simplefilter("ignore", UserWarning)
    store()
