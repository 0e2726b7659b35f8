"""One search over a dask.distributed cluster.

Each worker runs a series of rounds: searches with their own seeds, which start from the best
solutions of all the rounds so far. The caller's process holds those solutions, so that a worker
that dies takes only its present round with it.
"""

from quboswarm._cluster.coordinator import search
from quboswarm._cluster.workers import connect

__all__ = ["connect", "search"]
