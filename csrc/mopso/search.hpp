// The method of Fujimoto and Nanai, "Solving QUBO with GPU Parallel MOPSO" (2021).
#pragma once

#include <cstdint>
#include <vector>

#include "mopso/backend.hpp"
#include "run/run.hpp"

namespace quboswarm {

inline constexpr std::int64_t kPaperParticles = 1024;
inline constexpr std::int64_t kPaperIterations = 2500;

/// Steps 1 to 10 of Algorithm 1: the first iteration, which has no move.
void start_swarm(MopsoBackend& swarm, const std::vector<Bits>& starts);

/// Further iterations. Each begins with the move that ends the one before it in the paper, so the
/// last move, which could not change the answer, is never made. Returns how many ran.
std::int64_t iterate_swarm(MopsoBackend& swarm, std::int64_t count);

/// Algorithm 4.
void search_mopso(Run& run);

}  // namespace quboswarm
