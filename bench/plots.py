"""The benchmark's two pictures."""

from matplotlib.figure import Figure

STYLES = {
    "quboswarm": {"color": "#d1495b", "marker": "o"},
    "dwave anneal": {"color": "#00798c", "marker": "s"},
    "dwave tabu": {"color": "#30638e", "marker": "D"},
    "OpenJij": {"color": "#edae49", "marker": "P"},
    "simulated-bifurcation": {"color": "#777777", "marker": "X"},
}


def time_to_target(trials, path):
    """`trials` maps each instance to each solver's best Trials."""
    figure = Figure(figsize=(8, 3.8), layout="constrained")
    axes = figure.subplots()
    for solver in filter(next(iter(trials.values())).get, STYLES):
        column = [row[solver] for row in trials.values()]
        reached = [(found.seconds, y) for y, found in enumerate(column) if found.sure]
        missed = [(found.seconds, y) for y, found in enumerate(column) if not found.sure]
        style = STYLES[solver]
        axes.plot([x for x, _ in reached], [y for _, y in reached], ls="", label=solver, **style)
        axes.plot([x for x, _ in missed], [y for _, y in missed], ">", c=style["color"], mfc="none")
    axes.plot([], [], ">", c="black", mfc="none", label="at least this")
    axes.set(
        xscale="log", xlabel="seconds from the bare matrix to the best known value, on one thread"
    )
    axes.set_yticks(range(len(trials)), list(trials))
    axes.invert_yaxis()
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=6, fontsize="small", columnspacing=0.8)
    figure.savefig(path, dpi=100)


def quality_against_time(curves, path):
    """`curves` maps each instance to each solver's points (seconds, gap)."""
    figure = Figure(figsize=(9, 3), layout="constrained")
    panels = figure.subplots(1, len(curves))
    for axes, (name, solvers) in zip(panels, curves.items(), strict=True):
        for solver, points in solvers.items():
            seconds, gaps = zip(*points, strict=True)
            axes.plot(seconds, gaps, label=solver, markersize=3, **STYLES[solver])
        axes.set(title=name, xscale="log", xlabel="seconds")
        axes.set_yscale("symlog", linthresh=10)
        axes.set_ylim(bottom=0)
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("edges short of the best known cut")
    panels[0].legend(fontsize="small")
    figure.savefig(path, dpi=100)
