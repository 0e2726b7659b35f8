// What the search sees of CUDA. It names no CUDA type, and no_cuda.cpp stands in for it in a
// build without nvcc, so callers need no conditional compilation.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/mopso_backend.hpp"
#include "core/relaxation.hpp"
#include "core/stop.hpp"
#include "quboswarm/device_objective.hpp"
#include "quboswarm/devices.hpp"

namespace quboswarm::cuda {

/// Each GPU as "cuda:N", or the one entry "cuda" if none is found. An entry that is unavailable
/// gives the reason and its remedy.
std::vector<Device> devices();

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
