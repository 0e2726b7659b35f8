// The paper's swarm on a GPU. This names no CUDA type, and no_cuda.cpp stands in for it in a build
// without nvcc.
#pragma once

#include <memory>
#include <span>

#include "base/stop.hpp"
#include "mopso/backend.hpp"
#include "mopso/relaxation.hpp"
#include "quboswarm/device_objective.hpp"

namespace quboswarm::cuda {

std::unique_ptr<MopsoBackend> make_mopso(int gpu, SwarmShape shape, const Relaxation& q,
                                         Stop& stop);

/// The same swarm for a user's objective in a box. `objective` must outlive the result.
std::unique_ptr<MopsoBackend> make_mopso(int gpu, SwarmShape shape,
                                         const detail::DeviceObjective& objective,
                                         std::span<const double> lower,
                                         std::span<const double> upper, Stop& stop);

/// Copies points to the GPU for `objective`, which must outlive the result, and the values back.
detail::BatchObjective for_host_points(int gpu, const detail::DeviceObjective& objective);

}  // namespace quboswarm::cuda
