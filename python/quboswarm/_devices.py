from typing import NamedTuple

from quboswarm import _core


class Device(NamedTuple):
    name: str
    """What `solve(device=...)` takes."""
    available: bool
    description: str
    """The hardware, or why it can't be used and the remedy."""


def devices() -> list[Device]:
    """What can run here, and why the rest can't."""
    return [Device(*found) for found in _core.devices()]
