from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quboswarm import _core
from quboswarm._result import Front


def pareto(
    objectives: Callable[[NDArray[np.float64]], ArrayLike],
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    particles: int | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    leaders: str = "crowded",
) -> Front:
    """Minimise two objectives in the box from `lower` to `upper`.

    `objectives` maps an m × n array of points to their m × 2 values. `leaders="first"` is the
    paper's archive; "crowded" keeps a true non-dominated one, and gives far better fronts.
    """
    if not callable(objectives):
        raise TypeError(f"objectives must be callable, not {type(objectives).__name__}")
    low, high = np.asarray(lower, dtype=float), np.asarray(upper, dtype=float)
    if max(low.ndim, high.ndim) != 1 or (low.ndim == high.ndim and low.shape != high.shape):
        raise ValueError(
            "lower and upper must give one bound for each variable, "
            f"not shapes {low.shape} and {high.shape}"
        )
    low, high = np.broadcast_arrays(low, high)

    def evaluate(points: NDArray[np.float64]) -> NDArray[np.float64]:
        values = np.asarray(objectives(points), dtype=float)
        if values.shape != (len(points), 2):
            raise ValueError(f"objectives must return shape {(len(points), 2)}, not {values.shape}")
        return values

    box = low.tolist(), high.tolist()
    points = _core.pareto(evaluate, *box, particles, iterations, seed, leaders)
    return Front(points.x, points.f)
