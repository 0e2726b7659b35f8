"""Polynomials whose minimum is known."""

import itertools
import math
from collections import Counter

import numpy as np


def autocorrelation(n):
    """Over spins: the sum of the squares of a sequence's correlations with its own shifts."""
    terms = Counter()
    for shift in range(1, n):
        pairs = [{i, i + shift} for i in range(n - shift)]
        terms[()] += len(pairs)
        for first, second in itertools.combinations(pairs, 2):
            terms[tuple(sorted(first ^ second))] += 2
    return dict(terms)


def parity_checks(n, seed=1):
    """Over spins: twice the number of n checks of three that are broken. All can hold."""
    rng = np.random.default_rng(seed)
    hidden = rng.choice([-1, 1], n)
    checks = {tuple(check) for check in np.transpose([rng.permutation(n) for _ in "abc"]).tolist()}
    return {(): len(checks)} | {check: -int(hidden[list(check)].prod()) for check in checks}


def clauses(n, ratio=4, seed=1):
    """Signed literals, counted from 1. A hidden solution and its opposite both satisfy them."""
    rng = np.random.default_rng(seed)
    hidden, made = rng.choice([-1, 1], n), []
    while len(made) < ratio * n:
        variables, signs = rng.choice(n, 3, replace=False), rng.choice([-1, 1], 3)
        if abs(signs @ hidden[variables]) < 3:
            made.append((signs * (variables + 1)).tolist())
    return made


def broken_clauses(formula):
    """Over bits: their number, multiplied out."""
    terms = Counter()
    for clause in formula:
        needed = [-literal - 1 for literal in clause if literal < 0]
        others = [literal - 1 for literal in clause if literal > 0]
        for chosen in itertools.product([False, True], repeat=len(others)):
            key = tuple(sorted([*needed, *itertools.compress(others, chosen)]))
            terms[key] += math.prod(-1 if taken else 1 for taken in chosen)
    return {key: weight for key, weight in terms.items() if weight}
