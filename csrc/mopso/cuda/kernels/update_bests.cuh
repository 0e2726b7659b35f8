// A position that dominates its personal best replaces it. A team for each particle: the first
// lane decides, and all of them copy.
#pragma once

#include "mopso/cuda/kernels/team.cuh"

namespace quboswarm::cuda::kernels {

static __global__ void update_bests(SwarmView swarm) {
  const Team team(swarm);
  int replaced = 0;
  if (team.leads()) {
    const Objectives f = swarm.f[team.particle];
    replaced = dominates(f, swarm.best_f[team.particle]);
    if (replaced) swarm.best_f[team.particle] = f;
  }
  if (!team.share(replaced)) return;
  for (int quad = team.lane; quad < team.quads; quad += team.width) {
    team.store(swarm.best, quad, team.load(swarm.x, quad));
  }
}

}  // namespace quboswarm::cuda::kernels
