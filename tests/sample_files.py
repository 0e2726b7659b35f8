"""Small files of every format, and ways to save them again."""

import bz2
import gzip
import io
import json
import lzma

import dimod
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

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
    "bqp.json": json.dumps(
        {
            "variable_ids": [4, 7, 9],
            "variable_domain": "boolean",
            "scale": 0.5,
            "offset": 0,
            "linear_terms": [{"id": i, "coeff": c} for i, c in ((4, -10), (7, -8), (9, 3))],
            "quadratic_terms": [
                {"id_tail": 4, "id_head": j, "coeff": c} for j, c in ((7, 12), (9, -8))
            ],
        },
        indent=1,
    ),
    "entries.csv": "i,j,value\n" + ZERO_BASED.replace(" ", ","),
    "q.csv": "-5,6,-4\n0,-4,0\n0,0,1.5\n",
    "q.txt": "# café\n-5 6 -4\n0 -4 0\n0 0 1.5\n",
}


def values(problem):
    return [problem.evaluate(x) for x in corners(problem.n)]


def saved(save, *arrays):
    stream = io.BytesIO()
    save(stream, *arrays)
    return stream.getvalue()


BINARY_FILES = {
    "q.npy": saved(np.save, np.asfortranarray(Q)),
    "q.bqm": dimod.BQM(Q, "BINARY").to_file().read(),
    "dense.npz": saved(np.savez_compressed, Q),
    "sparse.npz": saved(scipy.sparse.save_npz, scipy.sparse.csr_matrix(Q)),
    "array.mtx": saved(scipy.io.mmwrite, Q),
    "symmetric.mtx": saved(scipy.io.mmwrite, (Q + Q.T) / 2),
}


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


FRAME = pd.DataFrame(Q, index=["a", "b c", "é"], columns=["a", "b c", "é"])

EDGES = [(0, 1, 3), (1, 2, 2), (0, 2, 1.5), (2, 3, 5), (3, 4, 1)]
ADJACENCY = np.zeros((5, 5))
for u, v, weight in EDGES:
    ADJACENCY[u, v] = ADJACENCY[v, u] = weight


def listed(layout, names=range(5), edges=EDGES):
    return "".join(layout.format(u=names[u], v=names[v], w=w) + "\n" for u, v, w in edges)


NAMES = ["café", "cat", "a", "dog", "e"]
BOTH_WAYS = EDGES + [(v, u, w) for u, v, w in EDGES]
# The graph of EDGES, in files that are graphs without being told.
GRAPHS = {
    "g.rud": "5 5\n" + listed("{u} {v} {w}", range(1, 6)),
    "from_zero.rud": "5 5\n" + listed("{u} {v} {w}"),
    "both_ways.txt": "5 10\n" + listed("{u} {v} {w}", range(1, 6), BOTH_WAYS),
    "g.gph": "comment\np edge 5 5\n" + listed("e {u} {v} {w}", range(1, 6), BOTH_WAYS),
    "g.edgelist": "# café\n" + listed("{u} {v} {w}", range(10, 60, 10)),
    "names.txt": listed("{u} {v} {w}", NAMES),
    "names.csv": "first,second,strength\n" + listed("{u},{v},{w}", NAMES),
    "attributes.txt": listed("{u} {v} {{'colour': 'a b', 'weight': {w}}}"),
    "g.csv": "source,target,weight\n" + listed("{u},{v},{w}"),
    "shuffled.csv": "Edges,,,,\n,Weight,Type,Target,Source\n" + listed("7,{w},Undirected,{v},{u}"),
    "spaces.csv": "From;To;km\n" + listed("{u};{v};{w}", [f"San {name}" for name in NAMES]),
    "g.tsv": "u\tv\tweight\n" + listed("{u}\t{v}\t{w}", edges=BOTH_WAYS) + "\nExported\n",
}
# And in those that are a QUBO unless a kind is asked for.
MAY_BE_GRAPHS = {
    "triples.txt": listed("{u} {v} {w}"),
    "triples.csv": listed("{u},{v},{w}"),
    "adjacency.csv": pd.DataFrame(ADJACENCY, NAMES, NAMES).to_csv(),
    "upper.txt": saved(np.savetxt, np.triu(ADJACENCY), "%g").decode(),
    "g.mtx": saved(scipy.io.mmwrite, scipy.sparse.coo_matrix(ADJACENCY)).decode(),
    "general.mtx": "%%MatrixMarket matrix coordinate real general\n5 5 10\n"
    + listed("{u} {v} {w}", range(1, 6), BOTH_WAYS),
}

QAPLIB = "3 99\n\n0 5 2\n1 7 3\n2 3 0\n\n1 8 15 8\n0 13\n4 13 0\n"
TSPLIB = (
    "NAME: four\nCOMMENT : café\nTYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\n"
    "NODE_COORD_SECTION\n1 0 0\n2 3 4\n4 0 4\n3 3.0 0\nEOF\n"
)
