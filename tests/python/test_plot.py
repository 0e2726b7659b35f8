import numpy as np
import pytest
from matplotlib.figure import Figure

import quboswarm as qs

PROBLEM = qs.instances.load("gka5e")


@pytest.fixture
def ax():
    return Figure().add_subplot()


def test_trace_steps_to_the_end_of_the_search(ax):
    result = qs.solve(PROBLEM, iterations=3, seed=0)
    assert qs.plot.trace(result, ax, best_known=PROBLEM.best_known, ls=":") is ax
    steps, best = ax.lines
    np.testing.assert_array_equal(
        steps.get_xydata(), [*result.trace, (result.seconds, result.objective)]
    )
    assert best.get_ydata()[0] == PROBLEM.best_known


def test_trace_shows_the_bound_closing(ax):
    result = qs.solve(qs.instances.load("gka10d"), gap=0, seed=0)
    (steps,) = qs.plot.trace(result, ax).patches
    assert steps.get_data().values.tolist() == [bound for _, bound in result.bound_trace]
    assert steps.get_data().values[-1] == result.objective


def test_trace_does_not_magnify_a_tolerance(ax):
    result = qs.solve(qs.Problem(linear=[1], bounds=(10.125, 11), integrality=0))
    result.trace, result.bound_trace = [(1e-3, 10.125)], [(1e-3, 10.1249999), (2e-3, 10.125)]
    low, high = qs.plot.trace(result, ax).get_ylim()
    assert low < 10 < 10.25 < high


def test_front_shows_every_point(ax):
    result = qs.solve(PROBLEM, "mopso", iterations=10, seed=0)
    assert qs.plot.front(result, ax) is qs.plot.front(result.front, ax) is ax
    for line in ax.lines:
        np.testing.assert_array_equal(line.get_xydata(), result.front.f)


def test_a_result_without_a_front_says_so(ax):
    with pytest.raises(ValueError, match="mopso"):
        qs.plot.front(qs.solve([[1]]), ax)


def front_of(objectives):
    return qs.pareto(np.random.default_rng(0).integers(-9, 10, (objectives, 6, 6)))


def test_a_third_objective_is_a_colour_or_an_axis(ax):
    front = front_of(3)
    (dots,) = qs.plot.front(front, ax).collections
    np.testing.assert_array_equal(np.column_stack([dots.get_offsets(), dots.get_array()]), front.f)
    solid = qs.plot.front(front, Figure().add_subplot(projection="3d"))
    assert solid.get_zlabel() == "third objective"


def test_more_objectives_are_parallel_coordinates(ax):
    front = front_of(5)
    lines = np.array(qs.plot.front(front, ax).collections[0].get_segments())
    values = front.f.min(axis=0) + lines[:, :, 1] * np.ptp(front.f, axis=0)
    np.testing.assert_array_equal(np.unique(values.round(), axis=0), np.unique(front.f, axis=0))
