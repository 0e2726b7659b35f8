// Maps positions from the unit cube to a user's box. A thread for each particle. The points are
// written transposed, so that these stores and the loads of the user's objective are coalesced.
#pragma once

#include "cuda/launch.cuh"
#include "mopso/cuda/mopso_kernels.hpp"

namespace quboswarm::cuda::kernels {

static __global__ void to_box(SwarmView swarm, const double* lower, const double* upper,
                              double* points) {
  const std::int64_t particle = thread_number();
  if (particle >= swarm.particles) return;
  const auto store = [&](std::int64_t j, float unit) {
    if (j >= swarm.n) return;
    // Rounding must not carry a point out of the box.
    points[j * swarm.particles + particle] =
        lesser(lower[j] + unit * (upper[j] - lower[j]), upper[j]);
  };
  for (std::int64_t j = 0; j < swarm.n; j += 4) {
    const float4 x = *reinterpret_cast<const float4*>(swarm.x + particle * swarm.stride + j);
    store(j, x.x);
    store(j + 1, x.y);
    store(j + 2, x.z);
    store(j + 3, x.w);
  }
}

}  // namespace quboswarm::cuda::kernels
