// Draws positions, and resets all else that a particle holds. A team for each particle.
#pragma once

#include <cmath>

#include "mopso/cuda/kernels/team.cuh"

namespace quboswarm::cuda::kernels {

static __global__ void initialise(SwarmView swarm, const std::uint8_t* starts,
                                  std::int32_t start_count) {
  const Team team(swarm);
  const std::uint64_t key = random_key(swarm.seed, team.particle, 0);
  const auto coordinate = [&](std::uint32_t j) -> float {
    if (j >= static_cast<std::uint32_t>(swarm.n)) return 0;
    if (team.particle < start_count) return starts[team.particle * swarm.n + j];
    return start_coordinate<float>(key, j);
  };
  for (int quad = team.lane; quad < team.quads; quad += team.width) {
    const std::uint32_t j = 4U * quad;
    const float4 x{coordinate(j), coordinate(j + 1), coordinate(j + 2), coordinate(j + 3)};
    team.store(swarm.x, quad, x);
    team.store(swarm.best, quad, x);
    team.store(swarm.v, quad, {});
  }
  if (!team.leads()) return;
  swarm.best_f[team.particle] = {INFINITY, INFINITY};
  swarm.steps[team.particle] = 0;
  if (team.particle == 0) *swarm.archive_size = 0;
}

}  // namespace quboswarm::cuda::kernels
