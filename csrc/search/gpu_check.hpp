#pragma once

#include "core/mopso_backend.hpp"

namespace quboswarm {

/// Steps a swarm on `gpu` beside the CPU twin, and throws std::runtime_error at the first
/// difference. The problem is random, with this density.
void compare_with_twin(int gpu, SwarmShape shape, double density, int iterations);

/// Flies each of the default search's movers on `gpu` and on the CPU, and throws
/// std::runtime_error if they land in different places.
void compare_movers(int gpu);

/// A quick comparison that reaches every kernel of a QUBO solve.
void check_gpu(int gpu);

}  // namespace quboswarm
