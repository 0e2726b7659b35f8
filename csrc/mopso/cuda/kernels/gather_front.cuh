// Packs and rounds the front's points, so that only they are copied to the host. A warp for each
// point, and a lane for every 32nd coordinate.
#pragma once

#include "cuda/launch.cuh"
#include "mopso/cuda/mopso_kernels.hpp"

namespace quboswarm::cuda::kernels {

static __global__ void gather_front(SwarmView swarm, const std::int32_t* members,
                                    std::int32_t count, float* x, std::uint8_t* rounded,
                                    Objectives* f) {
  const std::int64_t point = thread_number() / kWarp;
  if (point >= count) return;
  const int lane = static_cast<int>(threadIdx.x % kWarp);
  const std::int32_t particle = members[point];
  for (int j = lane; j < swarm.n; j += kWarp) {
    const float coordinate = swarm.best[particle * swarm.stride + j];
    x[point * swarm.n + j] = coordinate;
    rounded[point * swarm.n + j] = round_coordinate(coordinate);
  }
  if (lane == 0) f[point] = swarm.best_f[particle];
}

}  // namespace quboswarm::cuda::kernels
