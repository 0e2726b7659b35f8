// f1 and f2 of one particle, from its position x and y = Qx. A lane for each coordinate.
#pragma once

#include "mopso/rules.hpp"
#include "simd/vectors.hpp"

namespace quboswarm::cpu::QS_ISA {

inline Objectives reduce(const float* x, const float* y, std::size_t stride) {
  Vector<float> f1{};
  Vector<float> f2{};
  for (std::size_t j = 0; j < stride; j += kLanes<float>) {
    const auto position = load(x + j);
    f1 += position * load(y + j);
    f2 += corner_distance(position);
  }
  return {sum_lanes(f1), sum_lanes(f2)};
}

}  // namespace quboswarm::cpu::QS_ISA
