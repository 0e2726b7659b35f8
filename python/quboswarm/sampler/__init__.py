"""Samplers for dimod: one searches for the best states, and one draws independent reads."""

from quboswarm._extras import needs_extra

with needs_extra("dimod", "quboswarm.sampler"):
    from quboswarm.sampler._annealing import AnnealingSampler
    from quboswarm.sampler._swarm import SwarmSampler

__all__ = ["AnnealingSampler", "SwarmSampler"]
