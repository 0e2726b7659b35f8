from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Form: TypeAlias = Literal["binary", "spin", "cut"]
_Floats: TypeAlias = NDArray[np.float64]
_Integers: TypeAlias = NDArray[np.int64]
_Values: TypeAlias = NDArray[Any]

VERSION: str
CHECKS: bool
METHODS: tuple[str, ...]
# The name, type, default and help of each plain option, in the order in which solve takes them.
OPTIONS: list[tuple[str, Literal["int", "float", "str"], object, str]]

class Model:
    """Checked coefficients. The diagonal holds the linear terms, which a cut ignores.

    With `extras`, an `Extras` or None, it holds the squares.
    """

    @staticmethod
    def from_dense(
        matrix: ArrayLike, form: Form, offset: float, maximize: bool, extras: object, /
    ) -> Model: ...
    @staticmethod
    def from_entries(
        n: int,
        rows: ArrayLike,
        columns: ArrayLike,
        values: ArrayLike,
        form: Form,
        offset: float,
        maximize: bool,
        extras: object,
        /,
    ) -> Model: ...
    @staticmethod
    def from_permutation(flows: ArrayLike, distances: ArrayLike, maximize: bool, /) -> Model: ...
    @property
    def is_permutation(self) -> bool: ...
    def permutation(self) -> tuple[_Floats, _Floats]: ...
    @property
    def n(self) -> int: ...
    @property
    def form(self) -> Form: ...
    @property
    def offset(self) -> float: ...
    @property
    def maximize(self) -> bool: ...
    @property
    def coupling_count(self) -> int: ...
    def linear(self) -> _Floats: ...
    def couplings(self) -> tuple[_Integers, _Integers, _Floats]:
        """Rows, columns and values of the nonzero Q[i][j] + Q[j][i], for i < j."""
    @property
    def plain(self) -> bool:
        """Whether it is a matrix over bits or spins, and no more."""
    @property
    def row_count(self) -> int: ...
    def clique(self) -> tuple[_Integers, _Integers] | None: ...
    def squares(self) -> _Floats:
        """Empty if all variables are bits."""
    def bounds(self) -> tuple[_Floats, _Floats, NDArray[np.int8]]:
        """Lower, upper, and each variable's `Kind`."""
    @property
    def has_reals(self) -> bool: ...
    def rows(self) -> dict[str, Any]:
        """The fields of `Rows`."""
    @property
    def has_products(self) -> bool:
        """Whether the objective has a term above degree two, or a row one above degree one."""
    @property
    def product_count(self) -> int:
        """In the objective."""
    def products(self) -> dict[str, Any]:
        """The fields of `Products`."""
    def evaluate(self, x: _Values, /) -> float: ...
    def violations(self, x: _Values, /) -> dict[int, float]: ...

class Points:
    x: _Floats
    f: _Floats

class Progress:
    objective: float
    seconds: float
    iterations: int
    bound: float | None
    def x(self) -> _Values: ...

class Found:
    statistics: dict[str, Any]
    solutions: _Values
    objectives: _Floats
    status: str
    seconds: float
    trace: list[tuple[float, float]]
    bound_trace: list[tuple[float, float]]
    seed: int
    iterations: int
    method: str
    device: str
    structure: str
    broken_penalties: int
    bound: float | None
    conflict: list[int] | None
    reduced_to: int | None
    front: Points | None
    violations: dict[int, float]
    warnings: list[str]
    def take_raised(self) -> BaseException | None:
        """What a signal or the callback raised. It is handed over only once."""

class Call:
    def __init__(
        self,
        model: Model,
        options: tuple[object, ...],
        initial: _Values | None,
        fixed: Sequence[tuple[int, float]],
        callback: Callable[[Progress], bool] | None,
        log: Callable[[str], object] | None,
        without: Sequence[str],
        /,
    ) -> None: ...
    def solve(self) -> Found: ...
    def take(self) -> Found | None:
        """After `run_calls`. It is None if the call never ran, and raises if the call failed."""

def run_calls(
    calls: Sequence[Call], threads: int, report: Callable[[int], bool], /
) -> BaseException | None: ...
def split_pairs(
    text: bytes,
    start: int,
    delimiter: str,
    width: int,
    columns: tuple[int, int, int],
    named: bool,
    /,
) -> tuple[_Integers, NDArray[np.float64], list[str]] | None: ...
def thread_count(requested: int | None, /) -> int: ...
def opening_line(model: Model, /) -> str: ...
def event_line(seconds: float, topic: str, what: str, /) -> str: ...
def closing_lines(result: object, /) -> list[str]: ...
def parameters() -> list[tuple[str, float, float, float, float, str]]:
    """Each has its name, its default's two ends, the least and the most allowed, and its reason."""

def set_parameter(name: str, low: float, high: float, /) -> None: ...
def sample(
    model: Model,
    betas: NDArray[np.float64],
    sweeps_per_beta: int,
    gibbs: bool,
    random_order: bool,
    seed: int,
    first_read: int,
    reads: int,
    starts: NDArray[Any],
    threads: int | None,
    device: str,
    /,
) -> tuple[NDArray[np.uint8], NDArray[np.float64]]: ...
def pareto_of_problems(
    models: Sequence[Model],
    options: dict[str, Any],
    name: Callable[[int], str],
    report: Callable[[int, float, int], None],
    log: Callable[[str], object] | None,
    without: Sequence[str],
    /,
) -> tuple[dict[str, Any], list[str], Any]:
    """The fields of a `Front`, the warnings, and what a signal or a hook raised, or None."""

def pareto_of_function(
    objectives: Callable[[_Floats], _Floats],
    lower: list[float],
    upper: list[float],
    particles: int | None,
    iterations: int | None,
    seed: int | None,
    leaders: str,
    /,
) -> dict[str, Any]: ...
def devices() -> list[tuple[str, bool, str]]: ...
def require_memory(size: float, what: str, /) -> None: ...
def instance_names() -> list[str]: ...
def load_instance(name: str, /) -> Model: ...
def best_known(name: str, /) -> float: ...
def pardalos_rodgers(
    n: int, density: float, seed: int, diagonal: tuple[int, int], off_diagonal: tuple[int, int], /
) -> Model: ...
def palubeckis(n: int, density: float, seed: int, /) -> Model: ...
