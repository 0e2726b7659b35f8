// Counts the step, draws a leader, and updates velocity and position. A team for each particle.
// Random numbers are hashed in registers. The padding is zero in all four rows, and stays zero.
#pragma once

#include "mopso/cuda/kernels/team.cuh"

namespace quboswarm::cuda::kernels {

static __global__ void move(SwarmView swarm) {
  const Team team(swarm);
  std::uint64_t key = 0;
  std::int32_t leader = 0;
  if (team.leads()) {
    key = random_key(swarm.seed, team.particle, ++swarm.steps[team.particle]);
    leader = swarm.archive[draw_leader(key, *swarm.archive_size)];
  }
  key = team.share(key);
  // Many particles follow the same few leaders, which the read-only cache keeps.
  const auto* const leaders_best =
      reinterpret_cast<const float4*>(swarm.best + team.share(leader) * swarm.stride);
  for (int quad = team.lane; quad < team.quads; quad += team.width) {
    float4 x = team.load(swarm.x, quad);
    float4 v = team.load(swarm.v, quad);
    const float4 best = team.load(swarm.best, quad);
    const float4 lead = __ldg(leaders_best + quad);
    const std::uint32_t j = 4U * quad;
    move_coordinate(x.x, v.x, best.x, lead.x, random_bits(key, j));
    move_coordinate(x.y, v.y, best.y, lead.y, random_bits(key, j + 1));
    move_coordinate(x.z, v.z, best.z, lead.z, random_bits(key, j + 2));
    move_coordinate(x.w, v.w, best.w, lead.w, random_bits(key, j + 3));
    team.store(swarm.x, quad, x);
    team.store(swarm.v, quad, v);
  }
}

}  // namespace quboswarm::cuda::kernels
