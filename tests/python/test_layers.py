"""Dependencies in the C++ source run one way."""

import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2] / "csrc"
BELOW = {
    "include": set(),
    "core": set(),
    "cpu": {"core"},
    "cuda": {"core"},
    "search": {"core", "cpu", "cuda"},
    "bindings": {"core"},
}


@pytest.mark.parametrize("layer", BELOW)
def test_a_layer_includes_only_those_below_it(layer):
    files = [path for path in (SOURCE / layer).rglob("*.*") if path.suffix != ".txt"]
    used = {name for path in files for name in re.findall(r'#include "(\w+)/', path.read_text())}
    assert used
    assert used <= BELOW[layer] | {layer, "quboswarm"}
