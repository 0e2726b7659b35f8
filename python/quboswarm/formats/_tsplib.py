"""TSPLIB's travelling salesman problems, symmetric or not (Reinelt, 1991)."""

from collections.abc import Callable

import numpy as np

from quboswarm import _core
from quboswarm._model._numbers import Floats
from quboswarm._permutation import PermutationProblem
from quboswarm.formats._lines import Lines
from quboswarm.formats._source import Source


def _nearest(values: Floats) -> Floats:
    return np.floor(values + 0.5)


def _apart(points: Floats) -> Floats:
    return np.abs(points[:, None] - points[None])


def _length(points: Floats) -> Floats:
    lengths: Floats = np.sqrt((_apart(points) ** 2).sum(axis=2))
    return lengths


def _on_the_globe(points: Floats) -> Floats:
    """Coordinates are degrees and minutes. The constants are those of the definition."""
    degrees = np.trunc(points)
    latitude, longitude = (3.141592 * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(np.subtract.outer(longitude, longitude))
    along, over = (
        np.cos(np.subtract.outer(latitude, latitude)),
        np.cos(np.add.outer(latitude, latitude)),
    )
    cosine = np.clip(((1 + across) * along - (1 - across) * over) / 2, -1, 1)
    distances: Floats = np.floor(6378.388 * np.arccos(cosine) + 1)
    return distances


_METRICS: dict[str, Callable[[Floats], Floats]] = {
    "EUC": lambda points: _nearest(_length(points)),
    "CEIL": lambda points: np.ceil(_length(points)),
    "MAN": lambda points: _nearest(_apart(points).sum(axis=2)),
    "MAX": lambda points: _nearest(_apart(points)).max(axis=2),
    "ATT": lambda points: np.ceil(np.sqrt((_apart(points) ** 2).sum(axis=2) / 10)),
    "GEO": _on_the_globe,
}
_KEYWORDS = (
    "NAME",
    "TYPE",
    "COMMENT",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
)
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


def read(source: Source) -> PermutationProblem:
    lines = Lines(source.lines.replace(b":", b" "))
    settings: dict[str, str] = {}
    n, distances = 0, None
    while not lines.at_end() and (words := lines.words("EOF"))[0].upper() != "EOF":
        key = words[0].upper()
        settings[key] = "".join(words[1:2]).upper()
        if key == "TYPE" and settings[key] not in ("TSP", "ATSP"):
            raise lines.error(f"the TYPE must be TSP or ATSP, not {settings[key]!r:.40}")
        if key == "DIMENSION":
            (n,) = lines.counts("the DIMENSION", 1, words[1:])
            _core.require_memory(120.0 * n * n, f"a tour of {n} cities")
        elif key.endswith("_SECTION"):
            if n == 0:
                raise lines.error("a DIMENSION of at least 1 must come first")
            found = _section(key, lines, n, settings)
            distances = distances if found is None else found
        elif not key[0].isalpha():
            raise lines.error(f"expected a keyword, not {words[0]!r:.40}")
        elif key not in _KEYWORDS:
            source.warn(f"the keyword {words[0]!r:.40} is not known, and its line is not read")
    if not lines.at_end():
        source.warn("what follows EOF is not read")
    if distances is None:
        raise ValueError("it has no NODE_COORD_SECTION or EDGE_WEIGHT_SECTION that gives distances")
    np.fill_diagonal(distances, 0)
    return PermutationProblem(distances, np.zeros((0, n)))


def _section(key: str, lines: Lines, n: int, settings: dict[str, str]) -> Floats | None:
    """The distances, if this section gives them."""
    kind = settings.get("EDGE_WEIGHT_TYPE", "")
    if key == "EDGE_WEIGHT_SECTION":
        return _explicit(lines, n, settings.get("EDGE_WEIGHT_FORMAT", ""))
    if key not in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"):
        raise lines.error(f"{key} is not supported")
    is_picture = key == "DISPLAY_DATA_SECTION" or kind == "EXPLICIT"
    metric = _METRICS.get(kind.removesuffix("_2D").removesuffix("_3D"))
    if metric is None and not is_picture:
        raise lines.error(f"the EDGE_WEIGHT_TYPE {kind!r:.40} is not supported")
    has_depth = kind.endswith("_3D") and not is_picture
    table = lines.table("city x y z" if has_depth else "city x y", n, last=False)
    (cities,) = lines.indices(table[:, :1], 1, n)
    if len(np.unique(cities)) < n:
        raise lines.error("a city is listed twice")
    return None if metric is None or is_picture else metric(table[np.argsort(cities), 1:])


def _explicit(lines: Lines, n: int, layout: str) -> Floats:
    if layout == "FULL_MATRIX":
        return lines.run("the weights", n * n).reshape(n, n)
    if layout not in _TRIANGLES:
        raise lines.error(f"the EDGE_WEIGHT_FORMAT {layout!r:.40} is not supported")
    indices, diagonal = _TRIANGLES[layout]
    rows, columns = indices(n, diagonal)
    distances = np.zeros((n, n))
    distances[rows, columns] = distances[columns, rows] = lines.run("the weights", len(rows))
    return distances
