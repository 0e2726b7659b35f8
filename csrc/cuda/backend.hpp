// What the search sees of CUDA. It names no CUDA type, and no_cuda.cpp stands in for it in a
// build without nvcc, so callers need no conditional compilation.
#pragma once

#include <memory>
#include <vector>

#include "core/mopso_backend.hpp"
#include "core/relaxation.hpp"
#include "core/stop.hpp"
#include "quboswarm/devices.hpp"

namespace quboswarm::cuda {

/// Each GPU as "cuda:N", or one unavailable entry "cuda" with the reason and its remedy.
std::vector<Device> devices();

std::unique_ptr<MopsoBackend> make_mopso(int gpu, SwarmShape shape, const Relaxation& q,
                                         Stop& stop);

}  // namespace quboswarm::cuda
