from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Progress(NamedTuple):
    """What a callback is given."""

    objective: float
    """The best so far."""
    seconds: float
    iterations: int


@dataclass(eq=False)
class Front:
    """Points of which none dominates another, in ascending order of the second objective."""

    x: NDArray[np.float64]
    """The points, k × n."""
    f: NDArray[np.float64]
    """Their objectives, k × 2."""

    def __repr__(self) -> str:
        return f"Front({len(self.x)} points in {self.x.shape[1]} variables)"


@dataclass(eq=False)
class Result:
    """What `solve` found, in the problem's own domain, variable order, sense and offset."""

    solutions: NDArray[np.int64]
    """The best distinct solutions, one in each row, best first."""
    objectives: NDArray[np.float64]
    status: str
    """Why it ended: optimal (proven), target, time_limit, iterations, converged or stopped."""
    seconds: float
    trace: list[tuple[float, float]]
    """Each improvement, as (seconds, objective)."""
    seed: int
    iterations: int
    method: str
    device: str
    structure: str
    """The constraints that the search read from the matrix, if any."""
    front: Front | None
    """The Pareto front of (objective, distance from a corner), for the method "mopso"."""
    labels: Sequence[Hashable]

    @property
    def x(self) -> NDArray[np.int64]:
        """The best solution."""
        best: NDArray[np.int64] = self.solutions[0]
        return best

    @property
    def objective(self) -> float:
        """The objective of `x`, recomputed in float64 from the problem's coefficients."""
        return float(self.objectives[0])

    @property
    def assignment(self) -> dict[Hashable, int]:
        """The best solution by label."""
        return dict(zip(self.labels, self.x.tolist(), strict=True))

    def _summary(self) -> dict[str, str]:
        shown = 20
        values = " ".join(map(str, self.x[:shown].tolist()))
        lines = {
            "objective": format_number(self.objective),
            "status": self.status,
            "time": f"{self.seconds:.3g} s, {self.iterations} iterations",
            "method": f"{self.method} on {self.device}",
            "structure": self.structure,
            "seed": str(self.seed),
            "x": values if len(self.x) <= shown else f"{values} ... ({len(self.x)} variables)",
        }
        return {name: value for name, value in lines.items() if value}

    def __repr__(self) -> str:
        return aligned(self._summary())


def aligned(lines: dict[str, str]) -> str:
    return "\n".join(f"{name:<10} {value}" for name, value in lines.items())


def format_number(value: float) -> str:
    """All the digits that the value needs, and no `.0`."""
    return repr(value).removesuffix(".0")
