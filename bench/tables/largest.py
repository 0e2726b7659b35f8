"""The memory of ten million variables, each coupled to the next twenty."""

import numpy as np
import scipy.sparse

import quboswarm as qs
from bench.measure import in_new_process, peak_bytes


def build():
    n, band = 10**7, 20
    rows = np.repeat(np.arange(n, dtype=np.int32), band)
    columns = ((rows.reshape(n, band) + np.arange(1, band + 1, dtype=np.int32)) % n).ravel()
    problem = qs.Problem(scipy.sparse.coo_array((np.ones(n * band), (rows, columns))))
    assert problem.evaluate(np.ones(n)) == n * band
    return f"{problem}: {peak_bytes() / 2**30:.1f} GiB at most"


def run(_settings):
    print(in_new_process(build))
