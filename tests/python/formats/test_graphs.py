"""Graphs in files, and the problems that are asked of them."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import quboswarm as qs
from reference import corners
from sample_files import ADJACENCY, EDGES, GRAPHS, MAY_BE_GRAPHS, RESAVED, listed, saved, values

CUTS = [sum(w for u, v, w in EDGES if x[u] != x[v]) for x in corners(5)]


@pytest.mark.parametrize("name", GRAPHS | MAY_BE_GRAPHS)
def test_a_graph_means_the_same_however_it_was_saved(read, name):
    for how, resave in RESAVED.items():
        if (how, name) == ("tabs", "spaces.csv"):
            continue
        content = resave((GRAPHS | MAY_BE_GRAPHS)[name])
        assert values(read(name, content, kind="cut")) == CUTS, how
        assert name not in GRAPHS or values(read(name, content)) == CUTS, how


def test_binary_adjacency_matrices(read):
    assert values(read("g.npy", saved(np.save, ADJACENCY), kind="cut")) == CUTS
    sparse = saved(scipy.sparse.save_npz, scipy.sparse.csr_matrix(ADJACENCY))
    assert values(read("g.npz", sparse, kind="cut")) == CUTS


def test_bare_triples_are_a_qubo_unless_asked_otherwise(read):
    text = MAY_BE_GRAPHS["triples.txt"]
    assert values(read("g.txt", text)) == [x @ np.triu(ADJACENCY) @ x for x in corners(5)]
    assert (
        values(read("g.txt", text, format="maxcut"))
        == values(read("g", text, format="edges"))
        == CUTS
    )


@pytest.mark.parametrize(
    ("name", "text", "labels"),
    [
        ("g.txt", "0 1\n1 2\n2 1\n", (0, 1, 2)),
        ("g.txt", "3 2\n1 2\n2 3\n", (1, 2, 3)),
        ("g.rud", "3 2\n0 1\n1 2\n", (0, 1, 2)),
        ("g.edges", "% a note\n7 5\n7 9\n", (7, 5, 9)),
        ("g.txt", "0 1 {}\n1 2 {}\n", (0, 1, 2)),
        ("g.txt", "cat bee\nbee cow\n", ("cat", "bee", "cow")),
        ("g.csv", "source,target\nNew York,1\n1,Rome\n", ("New York", 1, "Rome")),
        ("g.csv", "from,to\nRome,Pisa\nPisa,Route 66\n", ("Rome", "Pisa", "Route 66")),
        ("g.csv", "from,to\n1.1,1.2\n1.2,1.3\n", ("1.1", "1.2", "1.3")),
        ("g.csv", "Rome,Pisa\nPisa,San Remo\n", ("Rome", "Pisa", "San Remo")),
        ("g.col", "p edge 3 4\ne 1 2\ne 2 3\n", (1, 2, 3)),
    ],
)
def test_edges_with_no_weights(read, name, text, labels):
    problem = read(name, text)
    ends, middle = ([1, 2], 0) if labels[0] == 7 else ([0, 2], 1)
    for x in corners(3):
        assert problem.evaluate(dict(zip(labels, x, strict=True))) == sum(x[ends] != x[middle])


def test_a_first_line_that_may_be_an_edge_or_a_header_is_refused(read):
    with pytest.raises(ValueError, match=r"ambiguous.*edges or maxcut"):
        read("g.txt", "5 1\n1 2\n2 3\n")
    assert read("g.txt", "5 1\n1 2\n2 3\n", format="edges").n == 4
    with pytest.raises(ValueError, match="promises 1 entries"):
        read("g.rud", "5 1\n1 2\n2 3\n")


@pytest.mark.parametrize("kind", ["independent-set", "clique"])
def test_sets_and_cliques_are_the_largest(read, kind):
    graph = nx.gnp_random_graph(60, 0.4, seed=2)
    text = listed("{u} {v}", range(60), [(u, v, 1) for u, v in graph.edges])
    result = qs.solve(read("g.edgelist", text, kind=kind), seed=1, iterations=50)
    joined = graph if kind == "clique" else nx.complement(graph)
    chosen = [node for node, value in result.assignment.items() if value]
    assert all(joined.has_edge(*pair) for pair in combinations(chosen, 2))
    assert result.objective == len(chosen) == nx.max_weight_clique(joined, None)[1]


def test_dimacs_nodes_may_have_weights(read):
    problem = read("g.clq", "p edge 3 2\nn 2 2.5\ne 1 2\ne 2 3\n", kind="independent-set")
    assert qs.solve(problem).assignment == {1: 0, 2: 1, 3: 0}


def test_a_kind_needs_a_graph(read):
    with pytest.raises(ValueError, match="kind must be one of cut, independent-set, clique"):
        read("g.rud", GRAPHS["g.rud"], kind="colouring")
    with pytest.raises(ValueError, match="read as qbsolv, which holds none"):
        read("q.qubo", "p qubo 0 1 1 0\n0 0 1\n", kind="cut")
    with pytest.raises(ValueError, match="symmetric or triangular"):
        read("g.csv", "0,1\n2,0\n", kind="cut")


@pytest.mark.parametrize(
    ("first", "again"), [("San Remo", "San\u00a0Remo"), ("é", "e\u0301"), ("-1", "\u22121")]
)
def test_a_name_is_one_node_however_it_is_typeset(read, first, again):
    problem = read("g.csv", f"source,target\n{first},x2\nx²,{again}\n")
    assert list(map(str, problem.labels)) == [first, "x2", "x²"]
    assert problem.evaluate([1, 0, 0]) == 2


def test_attributes_are_not_taken_for_names(read):
    with pytest.raises(ValueError, match="line 2: a dict of attributes"):
        read("g.edges", "0 1 {'weight': 3}\n1 2 {'a': 1, 'weight': 2},\n")
