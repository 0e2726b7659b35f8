"""What the rounds have found, merged into one result."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from quboswarm._result import Result

_MIGRANTS = 4


class Findings:
    def __init__(self, maximize: bool, wanted: int) -> None:
        self._sense = -1 if maximize else 1
        self._wanted = wanted
        # Ties go by the solution itself, so that the order of arrival decides nothing.
        self._kept: list[tuple[float, float, bytes]] = []
        """The violation, the cost and the solution."""
        self._steps: list[tuple[float, float]] = []
        self._devices: set[str] = set()
        self._best_round: Result | None = None
        self.iterations = 0

    @property
    def objective(self) -> float | None:
        if not self._kept:
            return None
        violation, cost, _ = self._kept[0]
        return self._sense * (math.inf if violation else cost)

    def add(self, found: Result, ended: float) -> None:
        """Takes in a round that ended this many seconds into the search."""
        costs = (self._sense * found.objectives).tolist()
        violation = sum(found.violations.values())
        rows = zip(costs, found.solutions, strict=True)
        entries = [(violation, cost, bytes(x)) for cost, x in rows]
        if violation:
            del entries[1:]  # only the best solution's violation is known
        if not self._kept or entries[0] <= self._kept[0]:
            self._best_round = found
        ranked = sorted({*self._kept, *entries})[: max(self._wanted, _MIGRANTS)]
        self._kept = ranked[:1] + [entry for entry in ranked[1:] if entry[0] == 0]
        began = max(ended - found.seconds, 0.0)
        self._steps += [(began + when, self._sense * value) for when, value in found.trace]
        self.iterations += found.iterations
        if found.iterations:
            self._devices.add(found.device)

    def migrants(self) -> NDArray[np.int64] | None:
        return self._rows(_MIGRANTS) if self._kept else None

    def result(self) -> Result | None:
        """The merged solutions and trace, with the other details of the round that did best."""
        if self._best_round is None:
            return None
        trace: list[tuple[float, float]] = []
        for when, cost in sorted(self._steps):
            if not trace or cost < self._sense * trace[-1][1]:
                trace.append((when, self._sense * cost))
        return replace(
            self._best_round,
            solutions=self._rows(self._wanted),
            objectives=np.array([self._sense * cost for _, cost, _ in self._kept[: self._wanted]]),
            trace=trace,
            device=", ".join(sorted(self._devices)) or self._best_round.device,
        )

    def _rows(self, count: int) -> NDArray[np.int64]:
        return np.stack([np.frombuffer(x, np.int64) for *_, x in self._kept[:count]])
