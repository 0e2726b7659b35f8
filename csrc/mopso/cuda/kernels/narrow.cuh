// Rounds a user's objectives to the float32 in which the swarm compares, and notes any NaN for
// the host to report later. A thread for each particle.
#pragma once

#include "cuda/launch.cuh"
#include "mopso/cuda/mopso_kernels.hpp"

namespace quboswarm::cuda::kernels {

static __global__ void narrow(SwarmView swarm, const double* values, std::int32_t* first_nan) {
  const std::int64_t particle = thread_number();
  if (particle >= swarm.particles) return;
  const double2 pair = reinterpret_cast<const double2*>(values)[particle];
  swarm.f[particle] = {static_cast<float>(pair.x), static_cast<float>(pair.y)};
  if (isnan(pair.x) || isnan(pair.y)) atomicMin(first_nan, static_cast<std::int32_t>(particle));
}

}  // namespace quboswarm::cuda::kernels
