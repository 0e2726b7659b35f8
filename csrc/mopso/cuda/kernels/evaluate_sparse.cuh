// f1 and f2 for a sparse Q. A team for each particle, whose lanes take Q's terms in turn: the
// loads are coalesced, and rows of unequal length cost nothing.
#pragma once

#include "mopso/cuda/kernels/team.cuh"

namespace quboswarm::cuda::kernels {

static __global__ void evaluate_sparse(SwarmView swarm, const Term* terms, std::int64_t count) {
  const Team team(swarm);
  Objectives f{};
  // First, because it brings the position into the cache for the scattered reads below.
  for (int quad = team.lane; quad < team.quads; quad += team.width) {
    f.f2 += corner_distances(team.load(swarm.x, quad));
  }
  if (team.quads > 0) {
    const float* const x = swarm.x + team.particle * swarm.stride;
    for (std::int64_t k = team.lane; k < count; k += team.width) {
      const Term term = terms[k];
      f.f1 += term.value * x[term.row] * x[term.column];
    }
  }
  f = team.sum(f);
  if (team.leads()) swarm.f[team.particle] = f;
}

}  // namespace quboswarm::cuda::kernels
