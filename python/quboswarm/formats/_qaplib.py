"""QAPLIB: a size, and then the flows between facilities and the distances between locations."""

from quboswarm import _core
from quboswarm._permutation import PermutationProblem
from quboswarm.formats._lines import HASH_COMMENTS, NUMBER, Lines
from quboswarm.formats._source import Source


def read(source: Source) -> PermutationProblem:
    lines = Lines(source.lines, HASH_COMMENTS)
    # Some copies have the optimum after the size.
    size, *rest = lines.words("the size")
    (n,) = lines.counts("the size", 1, [size])
    if len(rest) > 1 or not all(map(NUMBER.fullmatch, rest)):
        source.warn(f"{' '.join(rest)!r:.40}, after the size, is not read")
    if n == 0:
        raise lines.error("the size must be at least 1")
    _core.require_memory(160.0 * n * n, f"an assignment of size {n}")
    flows, distances = lines.run("the flows and distances", 2 * n * n).reshape(2, n, n)
    if not lines.at_end():
        lines.words("more")
        raise lines.error(f"this is more than two matrices of size {n}")
    return PermutationProblem(flows, distances)
