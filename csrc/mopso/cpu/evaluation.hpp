// The ways in which the CPU swarm gets its objectives.
#pragma once

#include <cstdint>
#include <functional>

#include "mopso/cpu/kernels.hpp"
#include "mopso/relaxation.hpp"

namespace quboswarm::cpu {

struct Evaluation {
  /// How many particles are moved and then evaluated, while they are in cache. It does not depend
  /// on the threads, so neither does the rounding. 0: all of them, on the calling thread.
  std::int32_t tile;
  /// The floats that `run` needs as scratch.
  std::size_t scratch;
  /// Evaluates `count` padded positions.
  std::function<void(const float* x, std::int32_t count, float* scratch, Objectives* f)> run;
};

/// Algorithm 3: one matrix product for a tile of particles. `q` must outlive the result.
Evaluation batched_evaluation(const Relaxation& q, const MopsoKernels& kernels);

/// Algorithm 2: each particle by itself, for comparison. `q` must be dense.
Evaluation naive_evaluation(const Relaxation& q, const MopsoKernels& kernels);

}  // namespace quboswarm::cpu
