"""Compares the default search with other open solvers, in one run on this machine."""

import argparse
import os
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"  # for the peers, before they load

import against_peers  # noqa: E402
import on_its_own  # noqa: E402
import quboswarm as qs  # noqa: E402

SECTIONS = {
    "targets": against_peers.targets,
    "large": against_peers.large_cuts,
    "families": against_peers.families,
    "penalties": against_peers.penalties,
    "defaults": on_its_own.defaults,
    "records": on_its_own.records,
    "scaling": on_its_own.scaling,
    "ablation": on_its_own.ablation,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all if none")
    parser.add_argument("--effort", type=float, default=1, help="scales the number of trials")
    parser.add_argument("--plots", type=Path, default=Path("build/plots"), help="their folder")
    settings = parser.parse_args()
    if unknown := set(settings.sections) - set(SECTIONS):
        parser.error(f"there is no section {unknown.pop()}")
    settings.plots.mkdir(parents=True, exist_ok=True)
    print(f"quboswarm {qs.__version__}; {qs.devices()[0].description}")
    for name in settings.sections or SECTIONS:
        SECTIONS[name](settings)


if __name__ == "__main__":
    main()
