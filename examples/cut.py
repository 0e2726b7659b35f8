"""Gives each radio mast one of two channels, so that as much interference as can be is cut."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import quboswarm as qs

data = Path(__file__).parent / "data"
edges = pd.read_csv(data / "interference.csv")
masts = pd.read_csv(data / "masts.csv", index_col="mast")

result = qs.solve(qs.Problem.maxcut(edges), seed=1)
channel = pd.Series(result.assignment)
is_cut = edges.source.map(channel) != edges.target.map(channel)
assert result.objective == edges.weight[is_cut].sum()
print(f"{result.objective:g} of {edges.weight.sum()} is cut ({result.status})")

figure = Figure(figsize=(3.2, 3.2), layout="constrained")
axes = figure.subplots()
for (source, target, weight), cut in zip(edges.itertuples(index=False), is_cut, strict=True):
    ends = masts.loc[[source, target]]
    axes.plot(ends.x, ends.y, color="silver" if cut else "crimson", linewidth=weight / 4)
axes.scatter(masts.x, masts.y, 25, channel[masts.index], cmap="cividis", zorder=2)
axes.set_axis_off()
figure.savefig("cut.png")
