"""Pictures of a search. Each is drawn on `ax` or pyplot's current axes, which are returned."""

import math
from typing import Any

import numpy as np

from quboswarm._extras import needs_extra
from quboswarm._result import Front, Result, format_number

with needs_extra("plot", "plotting"):
    from matplotlib.axes import Axes
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D
    from matplotlib.patches import StepPatch

__all__ = ["front", "trace"]

_ORDINALS = ("first", "second", "third")


def trace(
    result: Result, ax: Axes | None = None, *, best_known: float | None = None, **style: Any
) -> Axes:
    """The best objective and the bound over time, with a line at `best_known`.

    `style` goes to `Axes.plot`.
    """
    ax = _axes(ax)
    seconds, objectives = zip(*result.trace, (result.seconds, result.objective), strict=True)
    best = format_number(result.objective) if result.feasible else "infeasible"
    defaults = {
        "label": f"{result.method}: {best}",
        "drawstyle": "steps-post",
        "marker": ".",
        # The last point is the end of the search, and no improvement.
        "markevery": slice(len(result.trace)),
    }
    (line,) = ax.plot(seconds, objectives, **_merged(defaults, style))
    if result.bound_trace:
        _draw_bound(ax, result, line.get_color())
    if best_known is not None:
        label = f"best known: {format_number(float(best_known))}"
        ax.axhline(best_known, color="grey", linestyle="--", linewidth=1, label=label, zorder=1)
    if result.x.dtype.kind == "f" and math.isclose(*ax.dataLim.intervaly, rel_tol=1e-6):
        # The axis would otherwise magnify the tolerance.
        ax.update_datalim([(result.seconds, share * result.objective) for share in (0.95, 1.05)])
        ax.autoscale_view()
    # Most improvements come in the first moments.
    ax.set(xscale="log", xlabel="seconds", ylabel="best objective")
    ax.legend()
    return ax


def front(found: Front | Result, ax: Axes | None = None, **style: Any) -> Axes:
    """The Pareto front from `pareto`, or of a result of "mopso".

    Two objectives are drawn as points, a third as their colour or on 3-D axes if `ax` has those,
    and more as parallel coordinates. `style` goes to `Axes.plot`, `Axes.scatter` or a
    `LineCollection`, in that order.
    """
    points = found.front if isinstance(found, Result) else found
    if points is None:
        raise ValueError('this result has no front: only method="mopso" makes one')
    ax = _axes(ax)
    names = list(points.names or (f"{order} objective" for order in _ORDINALS))
    if isinstance(found, Result):
        names = ["relaxed objective", "distance from a corner"]
    if points.f.shape[1] > 3:
        _draw_parallel(ax, points, style)
        return ax
    if points.f.shape[1] == 2:
        defaults = {"marker": "o", "markersize": 4, "linestyle": "none"}
        ax.plot(points.f[:, 0], points.f[:, 1], **_merged(defaults, style))
    else:
        _draw_three(ax, points, names[2], style)
    ax.set(xlabel=names[0], ylabel=names[1])
    return ax


def _draw_three(ax: Axes, points: Front, name: str, style: dict[str, Any]) -> None:
    is_coloured = not style.keys() & {"c", "color", "facecolor", "facecolors"}
    defaults: dict[str, Any] = {"s": 12, "linewidths": 0}
    if is_coloured:
        defaults["c"] = points.f[:, 2]
    if ax.name == "3d":
        ax.scatter(*points.f.T, **defaults | style)
        ax.set(zlabel=name)
        return
    dots = ax.scatter(points.f[:, 0], points.f[:, 1], **defaults | style)
    if is_coloured:
        ax.figure.colorbar(dots, ax=ax, label=name)


def _draw_parallel(ax: Axes, points: Front, style: dict[str, Any]) -> None:
    """Each point is a line across one axis for each objective, from its least to its most."""
    most_lines, f = 2000, points.f
    places = range(f.shape[1])
    ax.set_xticks(places, points._names())
    ax.set(xlim=(-0.3, places[-1] + 0.3), ylim=(-0.1, 1.1), yticks=[])
    if len(f) == 0:
        return
    low, high = f.min(axis=0), f.max(axis=0)
    shares = (f - low) / np.where(high > low, high - low, 1)
    # In their own order, the last lines would hide the others.
    shares = np.random.default_rng(0).permutation(shares)[:most_lines]
    defaults: dict[str, Any] = {"linewidth": 0.6, "alpha": min(1, 10 / math.sqrt(len(shares)))}
    if not style.keys() & {"color", "colors"}:
        defaults["array"] = shares[:, 0]
    lines = [np.column_stack([places, own]) for own in shares]
    ax.add_collection(LineCollection(lines, **defaults | normalize_kwargs(style, LineCollection)))
    ax.vlines(places, 0, 1, color="black", linewidth=0.8)
    for place, least, most in zip(places, low, high, strict=True):
        ax.text(place, -0.02, f"{least:.5g}", ha="center", va="top")
        ax.text(place, 1.02, f"{most:.5g}", ha="center", va="bottom")


def _draw_bound(ax: Axes, result: Result, colour: Any) -> None:
    """It is a patch, so that a caller finds the same lines on the axes with or without it."""
    seconds, bounds = zip(*result.bound_trace, strict=True)
    steps = StepPatch(
        bounds,
        [*seconds, max(result.seconds, seconds[-1])],
        baseline=None,  # type: ignore[arg-type]
        fill=False,
        edgecolor=colour,
        linestyle=":",
        label=f"bound: {bounds[-1]:.12g}",
    )
    ax.add_artist(steps)
    # Early bounds may be so far off that they would flatten the rest, so they set no limits.
    near = [step for step in result.bound_trace if math.isclose(step[1], bounds[-1], rel_tol=0.25)]
    ax.update_datalim(near)
    ax.autoscale_view()


def _axes(given: Axes | None) -> Axes:
    if given is not None:
        return given
    # Importing pyplot chooses a back end, which a caller with axes may not want.
    from matplotlib import pyplot

    return pyplot.gca()


def _merged(defaults: dict[str, Any], style: dict[str, Any]) -> dict[str, Any]:
    """Matplotlib refuses a property under two names, such as `ls` and `linestyle`."""
    return defaults | normalize_kwargs(style, Line2D)
