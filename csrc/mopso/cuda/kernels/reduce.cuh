// f1 and f2 in one pass over x and y = Qx. A team for each particle, which adds by shuffles.
#pragma once

#include "mopso/cuda/kernels/team.cuh"

namespace quboswarm::cuda::kernels {

static __global__ void reduce(SwarmView swarm, const float* products) {
  const Team team(swarm);
  Objectives f{};
  for (int quad = team.lane; quad < team.quads; quad += team.width) {
    const float4 x = team.load(swarm.x, quad);
    const float4 y = team.load(products, quad);
    f.f1 += x.x * y.x + x.y * y.y + x.z * y.z + x.w * y.w;
    f.f2 += corner_distances(x);
  }
  f = team.sum(f);
  if (team.leads()) swarm.f[team.particle] = f;
}

}  // namespace quboswarm::cuda::kernels
