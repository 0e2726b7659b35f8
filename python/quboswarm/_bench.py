"""Starts the compiled benchmark, which lives in the package beside its OpenBLAS."""

import os
import sys
from pathlib import Path

from quboswarm import _core


def main() -> None:
    binary = Path(_core.__file__).parent / "bin" / "quboswarm-bench"
    os.execv(binary, [binary.name, *sys.argv[1:]])
