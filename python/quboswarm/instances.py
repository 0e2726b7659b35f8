"""Published benchmark problems, generated from their seeds."""

from quboswarm import _core
from quboswarm._problem import Problem

__all__ = ["load", "names", "palubeckis", "pardalos_rodgers"]


def names() -> list[str]:
    """The 45 gka instances, and then Palubeckis's p3000.1 to p7000.3."""
    return _core.instance_names()


def load(name: str) -> Problem:
    """The instance of this name, with its `best_known` value."""
    return Problem._wrap(_core.load_instance(name), best_known=_core.best_known(name))


def pardalos_rodgers(
    n: int,
    density: float,
    seed: int,
    diagonal: tuple[int, int] = (-100, 100),
    off_diagonal: tuple[int, int] = (-100, 100),
) -> Problem:
    """A problem from the generator of the gka instances. Ranges include both ends."""
    return Problem._wrap(_core.pardalos_rodgers(n, density, seed, diagonal, off_diagonal))


def palubeckis(n: int, density: float, seed: int) -> Problem:
    """A problem to maximise from Palubeckis's generator. `density` is from 0 to 1."""
    return Problem._wrap(_core.palubeckis(n, density, seed))
