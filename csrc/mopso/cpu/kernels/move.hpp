// Updates one particle's velocity and position. A lane for each coordinate; the padding is zero
// in all four arrays, and so stays zero.
#pragma once

#include "mopso/rules.hpp"
#include "simd/vectors.hpp"

namespace quboswarm::cpu::QS_ISA {

inline void move(float* x, float* v, const float* best, const float* leader, std::size_t stride,
                 std::uint64_t key) {
  // Drawn ahead: hashing and moving in one loop is a chain too long for the CPU to overlap.
  constexpr std::size_t kBatch = 256;
  Vector<std::uint32_t> bits[kBatch / kLanes<float>];
  auto coordinate = lane_numbers<std::uint32_t>();
  for (std::size_t first = 0; first < stride; first += kBatch) {
    const std::size_t vectors = lesser(kBatch, stride - first) / kLanes<float>;
    for (std::size_t k = 0; k < vectors; ++k, coordinate += kLanes<float>) {
      bits[k] = random_bits(key, coordinate);
    }
    for (std::size_t k = 0, j = first; k < vectors; ++k, j += kLanes<float>) {
      auto position = load(x + j);
      auto velocity = load(v + j);
      move_coordinate(position, velocity, load(best + j), load(leader + j), bits[k]);
      store(x + j, position);
      store(v + j, velocity);
    }
  }
}

}  // namespace quboswarm::cpu::QS_ISA
