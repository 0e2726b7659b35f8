import bz2
import gzip
import io
import lzma
import re
import zipfile

import dimod.serialization.coo
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import quboswarm as qs
from model_files import MODELS
from quboswarm.formats import _names, _reading, _source
from reference import corners

Q = np.array([[-5, 6, -4], [0, -4, 0], [0, 0, 1.5]])
VALUES = [x @ Q @ x for x in corners(3)]
ENTRIES = "1 1 -5\n1 2 3\n1 3 -2\n2 2 -4\n3 3 1.5\n"
ZERO_BASED = "0 0 -5\n1 1 -4\n2 2 1.5\n0 1 6\n0 2 -4\n"

# Q, in every text format that holds a QUBO.
FILES = {
    "q.sparse": "3 5\n" + ENTRIES,
    "q.qs": "# ObjectiveOffset 0\n3 5\n" + ENTRIES,
    "orlib.txt": "1\n3 5\n" + ENTRIES,
    "q.qubo": "c café\np qubo unconstrained 3 3 2\n" + ZERO_BASED,
    "q.coo": "# vartype=BINARY\n" + ZERO_BASED,
    "q.json": '{"version": {"bqm_schema": "3.0.0"}, "variable_type": "BINARY",\n'
    '"variable_labels": ["é", 1, ["a", 2]], "linear_biases": [-5, -4, 1.5],\n'
    '"quadratic_biases": [6, -4], "quadratic_head": [0, 0], "quadratic_tail": [1, 2]}\n',
    "q.lp": "\\ café\nMinimize\n obj: - 5 a - 4 b + c + [ 12 a * b - 8 a * c + c^2 ]/2\n"
    "Bounds\n 0 <= c <= 1\nBinary\n a b\nGeneral\n c\nEnd\n",
    "q.qplib": "! café\nname\nQBN\nminimize\n3 # variables\n3\n2 1 12\n3 1 -8\n3 3 11\n"
    "-4 default\n1\n1 -5\n0\n1e30\n0\n0\n0\n0\n1\n2 second\n0\n",
    "q.mtx": "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n" + ENTRIES,
    "q.csv": "-5,6,-4\n0,-4,0\n0,0,1.5\n",
    "q.txt": "# café\n-5 6 -4\n0 -4 0\n0 0 1.5\n",
}


@pytest.fixture
def read(tmp_path):
    def write_and_read(name, content, **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return qs.read(path, **options)

    return write_and_read


def values(problem):
    return [problem.evaluate(x) for x in corners(problem.n)]


def saved(save, *arrays):
    stream = io.BytesIO()
    save(stream, *arrays)
    return stream.getvalue()


BINARY_FILES = {
    "q.npy": saved(np.save, np.asfortranarray(Q)),
    "dense.npz": saved(np.savez_compressed, Q),
    "sparse.npz": saved(scipy.sparse.save_npz, scipy.sparse.csr_matrix(Q)),
    "array.mtx": saved(scipy.io.mmwrite, Q),
    "symmetric.mtx": saved(scipy.io.mmwrite, (Q + Q.T) / 2),
}


@pytest.mark.parametrize(
    ("name", "options", "optimum"),
    [
        ("gka/gka1a.sparse", {}, -3414),
        ("formats/qs/farm.qs", {}, -10),
        ("formats/mqlib/sampleMaxCut.txt", {}, 3),
        ("formats/mqlib/sampleQUBO.txt", {"format": "mqlib"}, 6),
        ("formats/orlib/bqp50.txt", {"problem": 1}, 2098),
        ("formats/orlib/bqp50.txt", {"problem": 2}, 3702),
        ("formats/qbsolv/bqp50_1.qubo", {"maximize": True}, 2098),
        ("formats/dimod_coo/bqp50_01.qubo", {"format": "coo", "maximize": True}, 2098),
        ("formats/dimod_json/labelled_spin.json", {}, -1.75),
        ("formats/dimod_json/gka1a_binary.json", {}, -3414),
        ("formats/lp/qoblib_karate.lp", {}, 20),
        ("formats/qplib/QPLIB_3506.qplib", {}, 478),
        ("formats/dimacs/karate.gph", {}, 61),
        ("gset/G11", {}, 564),
    ],
)
def test_published_files_have_their_published_optima(data, name, options, optimum):
    problem = qs.read(data / name, **options)
    assert qs.solve(problem, target=optimum, time_limit=30, seed=1).objective == optimum


def test_published_files_agree_with_their_own_libraries(data):
    path = data / "formats/dimod_coo/2048.01.qubo"
    bqm, problem = dimod.serialization.coo.loads(path.read_text()), qs.read(path)
    x = {label: label % 3 % 2 for label in bqm.variables}
    assert problem.evaluate(x) == bqm.energy(x) != 0
    path = data / "formats/matrixmarket/karate.mtx"
    x = np.arange(34) % 2
    assert qs.read(path).evaluate(x) == x @ scipy.io.mmread(path).toarray() @ x


RESAVED = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16 without a mark": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\n"),
    "no last line end": str.rstrip,
    "exponents": lambda text: text.replace("1.5", "15E-1"),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_means_the_same_however_it_was_saved(read, name):
    for how, resave in RESAVED.items():
        assert values(read(name.upper(), resave(FILES[name]))) == VALUES, how
    if name != "q.json":
        assert values(read(name, FILES[name].replace("1.5", "+1.5"))) == VALUES


@pytest.mark.parametrize("name", [name for name in FILES | BINARY_FILES if name != "q.sparse"])
def test_content_alone_tells_the_format(read, name):
    assert values(read("problem", (FILES | BINARY_FILES)[name])) == VALUES


def test_formats_that_look_alike(read):
    with pytest.raises(ValueError, match=r"ambiguous.*biqmac.*mqlib.*maxcut"):
        read("q.txt", FILES["q.sparse"])
    assert qs.solve(read("q.txt", FILES["q.sparse"], format="mqlib")).objective == max(VALUES)
    assert values(read("g.txt", "2 1\n1 2 3\n")) == [0, 3, 3, 0]
    assert values(read("g.sparse.gz", gzip.compress(b"2 1\n1 2 3\n", mtime=0))) == [0, 0, 0, 6]
    with pytest.raises(ValueError, match=r"ambiguous.*matrix.*coo"):
        read("q.txt", "0 0 1\n0 1 2\n1 1 3\n")


def test_a_file_of_several_problems_says_so(read):
    text = "2\n1 1\n1 1 4\n1 1\n1 1 7\n"
    with pytest.warns(UserWarning, match="holds 2 problems"):
        assert values(read("two.txt", text)) == [0, 4]
    assert values(read("two.txt", text, problem=2)) == [0, 7]
    with pytest.raises(ValueError, match="no problem 3"):
        read("two.txt", text, problem=3)


def test_variables_are_named_as_in_the_file(read):
    labels = {name: tuple(read(name, text).labels) for name, text in FILES.items()}
    assert labels["q.sparse"] == (1, 2, 3)
    assert labels["q.qubo"] == (0, 1, 2)
    assert labels["q.json"] == ("é", 1, ("a", 2))
    assert labels["q.qplib"] == (1, "second", 3)
    spins = read("s.coo", "# vartype: SPIN\n1000000000000 5 2e0\n5 5 1\n")
    assert qs.solve(spins).assignment == {5: -1, 10**12: 1}


def test_dimacs_edges_count_once_and_may_have_weights(read):
    assert values(read("g.col", "p edge 2 2\ne 1 2\ne 2 1\n")) == [0, 1, 1, 0]
    assert values(read("g.col", "p edge 2 1\nn 1 9\ne 1 2 -3\n")) == [0, -3, -3, 0]


FRAME = pd.DataFrame(Q, index=["a", "b c", "é"], columns=["a", "b c", "é"])


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("-5;6;-4\n0;-4;0\n0;0;1,5\n", (0, 1, 2)),
        ('-5,6,-4\n0,-4,0\n0,0,"1,5"\n', (0, 1, 2)),
        ("-5\t6\t-4\n\t-4\t\n\t\t1,5\n", (0, 1, 2)),
        ("-5, 6, −4,\n0, -4, 0,\n0, 0, 1.5,\n", (0, 1, 2)),
        ("sep=;\nCosts, in euros;;\n;;\n-5;6;-4\n;;\n;-4;\n;;1,5\n;;\n", (0, 1, 2)),
        ("Model 7 of 2024\n-5 6 -4\n 0 -4  0\n 0  0  1,5\n", (0, 1, 2)),
        (",-5,6,-4\n,0,-4,0\n,0,0,1.5\n", (0, 1, 2)),
        ("a,b,c\n" + FILES["q.csv"], ("a", "b", "c")),
        ("a,-5,6,-4\nb,,-4,\nc,,,1.5\n", ("a", "b", "c")),
        ("Title,,,\nQ,a,b,c\na,-5,6,-4\n,,,\nb,,-4,\nc,,,1.5\n", ("a", "b", "c")),
        (FRAME.to_csv(), tuple(FRAME)),
        (FRAME.to_csv(sep=";", decimal=","), tuple(FRAME)),
        (FRAME.to_csv(sep="\t", index_label=False), tuple(FRAME)),
        (FRAME[["é", "a", "b c"]].to_csv(), tuple(FRAME)),
        (FRAME.reset_index(drop=True).to_csv(), tuple(FRAME)),
        (pd.DataFrame(Q).to_csv(), (0, 1, 2)),
        (pd.DataFrame(Q).to_csv(index=False), (0, 1, 2)),
        (pd.DataFrame(Q, [7, 5, 9], [7, 5, 9]).to_csv(index_label="id"), (7, 5, 9)),
    ],
)
def test_a_spreadsheets_matrix(read, text, labels):
    problem = read("q.csv", text)
    assert (values(problem), tuple(problem.labels)) == (VALUES, labels)


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        ("1,,2\n,,\n,,3\n", [[1, 0, 2], [0, 0, 0], [0, 0, 3]]),
        (",4,2\n,,3\n,,\n", [[0, 4, 2], [0, 0, 3], [0, 0, 0]]),
        (",4,2\n4,,3\n2,3,\n", [[0, 4, 2], [4, 0, 3], [2, 3, 0]]),
        ("1.234,5;1.000\n0;0,5\n", [[1234.5, 1000], [0, 0.5]]),
        ('"1,234.5","1,000"\n0,0.5\n', [[1234.5, 1000], [0, 0.5]]),
        ("1\u00a0234,5;1 000\n0;0,5\n", [[1234.5, 1000], [0, 0.5]]),
        (",B,e\u0301\né,1,2\nb,3,4\n", [[2, 1], [4, 3]]),
        ("1,5\n2,5\n", [[1, 5], [2, 5]]),
        ("7\n", [[7]]),
    ],
)
def test_empty_cells_and_grouped_digits(read, text, matrix):
    assert values(read("q.csv", text)) == [x @ matrix @ x for x in corners(len(matrix))]


LP = "Minimize\n x {}\nBinary\n x y\nEnd\n"


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.sparse", "# note\n2 3\n1 1 1\n", "line 2: the header promises 3 entries, but.* 1"),
        ("a.sparse", "2 1\n1 1 1\n2 2 1\n", "line 1: the header promises 1"),
        ("a.sparse", "2 2\n1 1 1\n\n0 1 1\n", "line 4: the index 0 is out of range"),
        ("a.sparse", "2 1\n1.5 1 1\n", "line 2: the index 1.5"),
        ("a.sparse", "2 2\n1 1 1\n1 2 one\n", "line 3: .*'one'"),
        ("a.sparse", "2 1\n1 2 nan\n", "line 2: .*'nan'"),
        ("a.sparse", "2 1\n1 2\n", "line 2: expected 'i j value'"),
        ("a.sparse", "2 1\n1 2 1e308\n", "infinite"),
        ("a.sparse", "9 40001\n" + "1 2 3\n" * 40000 + "1 2 x\n", "line 40002"),
        ("a.sparse", "1000000000000 1\n1 1 1\n", r"line 1: .* would need 58\.2 TiB"),
        ("a.rud", "2 1000000000000\n1 2 1\n", "line 1: the header promises"),
        ("a.qubo", "p qubo 0 2 1 1\n0 0 1\n1 1 1\n", "line 1: .*1 diagonal"),
        ("a.qubo", "p qubo 0 2 0 1\n0 2 1\n", "line 2: the index 2"),
        ("a.coo", "# vartype=INTEGER\n0 0 1\n", "line 1: the vartype"),
        ("a.gph", "p edge 2 2\ne 1 2\n", "line 1: .*2 edges"),
        ("a.qplib", "name\nQCL\nminimize\n", "line 2: .*whole variables"),
        ("a.qplib", FILES["q.qplib"].replace("\n3\n2", "\n2\n2"), "line 9: expected the default"),
        ("a.json", '{\n"a": }', "line 2: bad JSON"),
        ("a.json", "[" * 100000, "nested"),
        ("a.json", FILES["q.json"].replace("[1, 2]}", "[1, 3]}"), r"quadratic_tail\[1\] is 3"),
        ("a.lp", LP.format("\nSOS\n s: S1:: x:1 y:2"), "line 3: the section SOS"),
        ("a.lp", LP.format("+ z"), "line 2: variable 'z' is continuous"),
        ("a.lp", LP.format("; + y"), "line 2: a semicolon"),
        ("a.lp", LP.format("+"), "line 2: a sign"),
        ("a.lp", LP.format("y"), "line 2: expected [+] or - before 'y'"),
        ("a.lp", LP.format("\0 + y"), "line 2: the byte 0x00"),
        ("a.lp", LP.format("\nMaximize\n y"), "line 3: .*one objective"),
        ("a.mtx", FILES["q.mtx"].replace("1.5", "1,5"), "line 7: .*'1,5'"),
        ("a.mtx", FILES["q.mtx"].replace("real", "complex"), "line 1: .*'complex'"),
        ("a.csv", "1,2\n3\n", "line 2: the matrix must be square"),
        ("a.csv", "1,2,3\n4,5,6\n", "line 1: the matrix must be square"),
        ("a.csv", "1,two\n3,4\n", "line 1: 'two'"),
        ("a.csv", "1,2\nthree,4\n", "line 2: 'three'"),
        ("a.csv", "#DIV/0!,2\n3,4\n", "line 1: '#DIV/0!'"),
        ("a.csv", "1,2\n3,inf\n", "line 2: 'inf'"),
        ("a.csv", '"1,234",0\n0,1\n', "line 1: '1,234' is ambiguous"),
        ("a.csv", "1,5;0\n0;2.5\n", "line 2: '2.5'"),
        ("a.csv", ",5,7\n5,1,2\n7,2,3\n", "line 1: .*ambiguous"),
        ("a.csv", ",a,b\na,1,2\nc,3,4\n", "line 1: 'c' must label both"),
        ("a.csv", " \n", "empty"),
        ("a.txt", "only some prose\n" * 1000, "line 101: 'some'"),
        ("a.npy", saved(np.save, np.array([[None]])), "pickled"),
        ("a.npy", BINARY_FILES["q.npy"].replace(b"(3, 3), }     ", b"(999999, 3), }"), "needs"),
        ("a.npz", saved(np.savez, Q, Q), "one array"),
        ("a.gz", gzip.compress(b"2 1\n1 2 3\n", mtime=0)[:-9], "damaged"),
    ],
    ids=lambda value: repr(value)[:25],
)
def test_an_error_names_the_file_the_line_and_the_cause(read, name, content, words):
    with pytest.raises(ValueError, match=f"{name}.*{words}"):
        read(name, content)


def test_a_file_that_expands_too_far_is_refused(read, monkeypatch):
    monkeypatch.setattr(_source, "EXPANSION_FLOOR", 1 << 20)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as members:
        members.writestr("q.npy", bytes(2 << 20))
    for content in (bz2.compress(bytes(2 << 20)), archive.getvalue()):
        with pytest.raises(ValueError, match="expands to more than 1 MiB"):
            read("bomb", content)


def read_or_refuse(name, content, format):
    """Anything but a problem or a ValueError that names the file fails the test."""
    try:
        problem = _reading.read(_source.Source(name, content), format, None).problem
    except ValueError as error:
        refusal = str(error)
    else:
        lower, upper, _ = problem._domains()
        assert np.isfinite(problem.evaluate(np.ones(problem.n).clip(lower, upper)))
        return
    assert refusal.startswith(name)


SAMPLES = {name: text.encode() for name, text in FILES.items()} | BINARY_FILES
SAMPLES |= {"g.col": b"p edge 3 2\ne 1 2\ne 2 3\n", "labels.csv": FRAME.to_csv().encode()}
SAMPLES |= {name: text.encode() for name, text in MODELS.items()}
SAMPLES["a.opb"] = b"* #variable= 2\nmin: +2 x1 ~x2 -1 x1;\n+1 x1 +1 x2 >= 1;\n"
SAMPLES["q.xz"] = lzma.compress(SAMPLES["q.qubo"])
PIECES = st.binary(max_size=3) | st.sampled_from(
    [
        *(bytes([mark]) for mark in b'\n\t ,;"[]{}#%-+*^:.e0\\'),
        *b"1e999 nan 99999999999999999999 1e15 null end max st \xc2\xa0 \xe2\x80\xa8".split(),
    ]
)


@settings(max_examples=150)
@pytest.mark.parametrize("name", SAMPLES)
@given(edits=st.lists(st.tuples(st.integers(0, 999), st.integers(0, 2), PIECES), max_size=4))
def test_damaged_files_give_a_problem_or_a_value_error(name, edits):
    pieces = re.split(rb"(\W)", SAMPLES[name])
    for place, length, piece in edits:
        start = place % (len(pieces) + 1)
        pieces[start : start + length] = [piece]
    read_or_refuse(name, b"".join(pieces), None)


@settings(max_examples=300)
@given(st.binary() | st.lists(PIECES).map(b"".join))
def test_any_bytes_give_a_problem_or_a_value_error(content):
    for format in (None, *_names.READ):
        read_or_refuse("any", content, format)
