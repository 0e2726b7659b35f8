"""Starts the compiled benchmark, which lives in the package beside its OpenBLAS."""

import os
import sys
from pathlib import Path

from quboswarm import _core


def main() -> None:
    binary = Path(_core.__file__).parent / "bin" / "quboswarm-bench"
    # By its full path, from which it finds NVIDIA's cuBLAS wheel.
    os.execv(binary, [str(binary), *sys.argv[1:]])
