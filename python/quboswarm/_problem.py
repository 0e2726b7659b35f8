from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quboswarm import _core


class Problem:
    """Minimise x'Qx + offset over x in {0,1}^n, for Q exactly as written."""

    __slots__ = ("_best_known", "_labels", "_model")
    _model: _core.Model
    _labels: Sequence[Hashable]
    _best_known: float | None

    def __init__(
        self,
        Q: Any,
        *,
        offset: float = 0,
        maximize: bool = False,
        labels: Sequence[Hashable] | None = None,
    ) -> None:
        if hasattr(Q, "tocoo"):
            _check_square(Q.shape, Q.dtype)
            coo = Q.tocoo()
            self._model = _core.Model.from_entries(
                Q.shape[0], coo.row, coo.col, coo.data, "binary", offset, maximize
            )
        else:
            matrix = np.asarray(Q)
            _check_square(matrix.shape, matrix.dtype)
            self._model = _core.Model.from_dense(matrix, "binary", offset, maximize)
        self._labels = range(self.n) if labels is None else tuple(labels)
        self._best_known = None

    @classmethod
    def _wrap(
        cls,
        model: _core.Model,
        labels: Sequence[Hashable] | None = None,
        best_known: float | None = None,
    ) -> Problem:
        problem = cls.__new__(cls)
        problem._model = model
        problem._labels = range(model.n) if labels is None else labels
        problem._best_known = best_known
        return problem

    @property
    def n(self) -> int:
        """The number of variables."""
        return self._model.n

    @property
    def labels(self) -> Sequence[Hashable]:
        """The variables' names, in the order of a solution."""
        return self._labels

    @property
    def best_known(self) -> float | None:
        """The best published objective of a built-in instance, and otherwise None."""
        return self._best_known

    def evaluate(self, x: Any) -> float:
        """The objective of one solution, in float64."""
        return self._model.evaluate(self._solutions(x, "x")[0])

    def _solutions(self, given: Any, name: str) -> NDArray[np.int8]:
        """One solution or several, as rows."""
        rows = np.atleast_2d(given)
        if rows.ndim != 2 or rows.shape[1] != self.n or not np.isin(rows, (0, 1)).all():
            raise ValueError(f"{name} must have {self.n} values, each 0 or 1")
        return rows.astype(np.int8)


def _check_square(shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"Q must be a square matrix, not of shape {shape}")
    if dtype.kind not in "biuf":
        raise TypeError(f"Q must hold real numbers, not {dtype}")
