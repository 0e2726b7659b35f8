import csv
import gzip
import json
import warnings

import dimod
import dimod.serialization.coo
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import quboswarm as qs
from quboswarm.formats import _names
from reference import corners

Q = np.array([[0.1, -2e-7, 3e22, 0], [4, 0, -6, 0], [0, 1, 9, 0], [0, 0, 0, 0]])
NOTED = [
    "q.qubo",
    "q.sparse",
    "q.coo",
    "q.json",
    "q.lp",
    "q.mtx",
    "Q.QUBO.GZ",
    "q.lp.bz2",
    "q.qs.xz",
]
BARE = ["q.csv", "q.tsv", "q.txt", "q.npy", "q.npz"]


def values(problem):
    low = -1 if "Ising" in repr(problem) else 0
    return [problem.evaluate(np.where(x, 1, low)) for x in corners(problem.n)]


def write(problem, path):
    """Returns what the user was told was lost."""
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        qs.write(problem, path)
    return " ".join(str(warning.message).removeprefix(str(path)) for warning in told)


@pytest.mark.parametrize("name", NOTED + BARE)
@pytest.mark.parametrize("matrix", [Q, [[2]], np.eye(2), np.eye(3), np.zeros((3, 3))])
def test_a_plain_problem_comes_back_exactly(tmp_path, name, matrix):
    assert write(matrix, tmp_path / name) == ""
    assert values(qs.read(tmp_path / name)) == values(qs.Problem(matrix))


@pytest.mark.parametrize("name", NOTED)
@pytest.mark.parametrize(
    "problem",
    [
        qs.Problem(Q, offset=-2.5, maximize=True, labels=["z", ("a", (2,)), 7, "end"]),
        qs.Problem.ising({"b": 1, "a": -0.5}, {("a", "c"): 2, ("c", "b"): -3}, offset=1),
        qs.Problem.maxcut([(1, 2, 3), (2, 9, -1)]),
        qs.Problem([], offset=1),
    ],
    ids=repr,
)
def test_a_round_trip_keeps_every_objective_and_the_sense(tmp_path, name, problem):
    write(problem, tmp_path / name)
    back = qs.read(tmp_path / name)
    assert values(back) == values(problem)
    assert repr(back).split()[0] == repr(problem).split()[0]


@pytest.mark.parametrize(
    ("name", "lost"),
    [
        ("q.qubo", {"sense", "offset", "labels", "spins"}),
        ("q.npy", {"sense", "offset", "labels", "spins"}),
        ("q.csv", {"sense", "offset", "spins"}),
        ("q.coo", {"sense", "offset", "labels"}),
        ("q.json", {"sense"}),
        ("q.lp", {"spins"}),
    ],
)
def test_the_user_is_told_what_is_lost(tmp_path, name, lost):
    model = dimod.BQM({"a": 1}, {("a", "b"): 2}, 5, "SPIN")
    told = write(qs.Problem(model, maximize=True), tmp_path / name)
    assert {word for word in ("sense", "offset", "labels", "spins") if word in told} == lost


@pytest.mark.parametrize("name", ["q.csv", "q.tsv", "q.txt", "q.lp", "q.json", "q.coo"])
@given(
    labels=st.lists(
        st.text("ab ,;|#'\"=-1e.é\n", max_size=3) | st.integers(-2, 9) | st.just("inflow"),
        min_size=2,
        max_size=2,
        unique=True,
    )
)
def test_labels_come_back_unless_the_user_is_told(tmp_path_factory, name, labels):
    path = tmp_path_factory.getbasetemp() / name
    told = write(qs.Problem([[1, 2], [0, 4]], labels=labels), path)
    back = qs.read(path)
    assert values(back) == [0, 1, 4, 7]
    assert list(back.labels) == labels or "labels" in told or labels in ([0, 1], [1, 2])


def test_other_programs_read_the_same_problem(tmp_path):
    readers = {
        "q.npy": np.load,
        "q.txt": np.loadtxt,
        "q.csv": lambda path: pd.read_csv(path, header=None).to_numpy(),
        "q.npz": scipy.sparse.load_npz,
        "q.mtx": scipy.io.mmread,
        "q.json": lambda path: dimod.BQM.from_serializable(json.loads(path.read_text())),
        "q.coo.gz": lambda path: dimod.serialization.coo.loads(
            gzip.decompress(path.read_bytes()).decode()
        ),
    }
    for name, read in readers.items():
        qs.write(Q, tmp_path / name)
        found = values(qs.Problem(read(tmp_path / name)))
        assert found == pytest.approx([x @ Q @ x for x in corners(4)], rel=1e-12), name


@pytest.mark.parametrize("format", _names.WRITTEN)
def test_a_named_format_needs_no_extension(tmp_path, format):
    cut = qs.Problem.maxcut([(0, 1, 3), (2, 1, -1.5)])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        qs.write(cut, tmp_path / "out", format)
    assert values(qs.read(tmp_path / "out", format)) == values(cut)


def test_a_cut_is_written_as_a_cut(tmp_path):
    qs.write(qs.Problem.maxcut([(0, 1, 3), (2, 1, -1.5)]), tmp_path / "g.rud")
    assert (tmp_path / "g.rud").read_text() == "3 2\n1 2 3\n2 3 -1.5\n"


def test_labels_are_not_formulas(tmp_path):
    labels = ["=1+1", "+a", "-b", "@c", "'=d"]
    assert write(qs.Problem(np.eye(5), labels=labels), tmp_path / "q.csv") == ""
    header, *rows = csv.reader((tmp_path / "q.csv").read_text().splitlines())
    assert header[1:] == [row[0] for row in rows] == ["'" + label for label in labels]
    assert list(qs.read(tmp_path / "q.csv").labels) == labels


@pytest.mark.parametrize(
    ("name", "words"), [("q.npy", "would need"), ("q.rud", "only a cut"), ("q.xyz", "no format")]
)
def test_a_failed_write_leaves_the_old_file(tmp_path, name, words):
    (tmp_path / name).write_text("old")
    with pytest.raises(ValueError, match=words):
        qs.write(scipy.sparse.eye(10**6), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
