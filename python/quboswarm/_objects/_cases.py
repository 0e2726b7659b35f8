"""dimod's discrete models. Each case is a bit, and a row says that each variable has one."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from quboswarm._objects._coefficients import Entries
from quboswarm._objects._constraints import Extras, Rows

Integers = NDArray[np.int64]


def is_discrete(given: Any) -> bool:
    return hasattr(given, "num_cases")


class Cases(NamedTuple):
    starts: Integers
    """The first bit of each variable, and then the number of bits."""

    def to_bits(self, cases: Integers) -> Integers:
        """Both have a row for each solution."""
        bits = np.zeros((len(cases), self.starts[-1]), np.int64)
        np.put_along_axis(bits, self.starts[:-1] + cases, 1, axis=1)
        return bits

    def from_bits(self, bits: Integers) -> Integers:
        on = np.nonzero(bits)[1].reshape(len(bits), len(self.starts) - 1)
        cases: Integers = on - self.starts[:-1]
        return cases


def from_discrete(model: Any) -> tuple[Entries, Extras, float, Cases]:
    firsts, linear, (rows, columns, values), *_ = model.to_numpy_vectors(return_offset=True)
    n = len(linear)
    starts = np.append(firsts, n).astype(np.int64)
    ones = np.ones(len(firsts))
    one_each = Rows.hard(starts, np.arange(n), np.ones(n), ones, ones)
    extras = Extras.of_bits(n)._replace(linear=linear, rows=one_each)
    return Entries(n, rows, columns, values), extras, float(model.offset), Cases(starts)
