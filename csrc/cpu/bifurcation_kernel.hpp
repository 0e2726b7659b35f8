// What the kernel of bifurcation is given. See simd/isa.hpp for its rules.
#pragma once

#include <cstddef>
#include <cstdint>

#include "cpu/mover_kernels.hpp"

namespace quboswarm::cpu {

/// A flight and its Steering, as plain pointers.
struct BifurcationJob {
  std::int32_t n;
  std::size_t stride;
  const std::int8_t* couplings;
  /// Null if the couplings are dense.
  const std::int64_t* starts;
  const std::int32_t* columns;
  std::int32_t largest_coupling;
  const float* scale;
  const float* bias;

  std::uint64_t key;
  std::int64_t steps;
  float dt;
  Halt& halt;

  /// Arrays of `stride`. The answer is in the positions' signs.
  float *positions, *momenta, *springs;
  std::int32_t *levels, *shifts, *changed, *sums;
  std::int16_t* short_sums;
};

struct BifurcationKernel {
  Effort (*run)(const BifurcationJob&);
};

}  // namespace quboswarm::cpu
