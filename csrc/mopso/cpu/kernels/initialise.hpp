// Draws one particle's position. A lane for each coordinate.
#pragma once

#include "mopso/rules.hpp"
#include "simd/vectors.hpp"

namespace quboswarm::cpu::QS_ISA {

inline void initialise(float* x, std::int32_t n, std::size_t stride, std::uint64_t key) {
  auto coordinate = lane_numbers<std::uint32_t>();
  for (std::size_t j = 0; j < stride; j += kLanes<float>, coordinate += kLanes<float>) {
    const auto drawn = start_coordinate<Vector<float>>(key, coordinate);
    store(x + j, coordinate < static_cast<std::uint32_t>(n) ? drawn : Vector<float>{});
  }
}

}  // namespace quboswarm::cpu::QS_ISA
