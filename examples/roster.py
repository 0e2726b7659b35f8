"""Staffs two weeks of shifts, with as few days off refused as can be, and nights shared fairly."""

import csv
from pathlib import Path

import dimod
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

import quboswarm as qs

DAYS, NEEDED = range(1, 15), {"early": 2, "late": 2, "night": 1}

with (Path(__file__).parent / "data/staff.csv").open() as lines:
    staff = {row["name"]: row for row in csv.DictReader(lines)}
works = {(p, d, s): dimod.Binary((p, d, s)) for p in staff for d in DAYS for s in NEEDED}

model, costs = dimod.CQM(), []
for day in DAYS:
    for shift, needed in NEEDED.items():
        model.add_constraint(sum(works[person, day, shift] for person in staff) == needed)
for person, row in staff.items():
    on_duty = {day: sum(works[person, day, shift] for shift in NEEDED) for day in DAYS}
    model.add_constraint(sum(on_duty.values()) <= int(row["most_shifts"]))
    for day in DAYS:
        model.add_constraint(on_duty[day] <= 1)
    for day in DAYS[:-1]:
        by_day = works[person, day + 1, "early"] + works[person, day + 1, "late"]
        model.add_constraint(works[person, day, "night"] + by_day <= 1)
    costs += [10 * on_duty[int(day)] for day in row["days_off"].split()]
    costs.append(sum(works[person, day, "night"] for day in DAYS) ** 2)
model.set_objective(sum(costs))

result = qs.solve(model, iterations=1000, seed=1)
assert result.feasible
print(result)

chosen = {(p, d): s for (p, d, s), value in result.assignment.items() if value}
kinds = [None, *NEEDED]
figure = Figure(figsize=(5, 3.2), layout="constrained")
axes = figure.subplots()
image = axes.imshow(
    [[kinds.index(chosen.get((person, day))) for day in DAYS] for person in staff],
    cmap=ListedColormap(["white", "gold", "darkorange", "navy"]),
    clim=(-0.5, 3.5),
)
figure.colorbar(image, shrink=0.6).set_ticks(range(4), labels=["off", *NEEDED])
for y, row in enumerate(staff.values()):
    asked = [int(day) - 1 for day in row["days_off"].split()]
    axes.plot(asked, [y] * len(asked), "x", color="grey")
axes.set(xlabel="day; × was asked off", xticks=range(14), xticklabels=DAYS)
axes.set(yticks=range(len(staff)), yticklabels=list(staff))
figure.savefig("roster.png")
