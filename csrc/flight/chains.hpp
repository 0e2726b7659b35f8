// Annealing as a sampler: independent Markov chains, on either device.
//
// Each random number is a function of the seed, the read, the sweep and the step. So a read is the
// same whichever lane, thread or device makes it.
#pragma once

#include <cstdint>

#include "flight/flip_rules.hpp"

namespace quboswarm {

struct ChainRules {
  /// Else Metropolis.
  bool gibbs = false;
  /// Whether each step of a sweep draws its variable.
  bool random_order = false;
};

struct Chains {
  std::uint64_t seed;
  Schedule schedule;
  ChainRules rules;
};

/// Distinct for the reads of one seed.
QS_SHARED std::uint32_t read_key(std::uint64_t seed, std::int64_t read) {
  return random_bits(mix(seed), static_cast<std::uint32_t>(read));
}

/// To within 1.2e-4, and exact at powers of two.
QS_SHARED float rough_log2(float x) {
  const auto bits = from_bits<std::uint32_t>(x);
  const auto exponent = static_cast<float>(static_cast<std::int32_t>(bits >> 23) - 127);
  const float t = from_bits<float>((bits & 0x7fffffU) | 0x3f800000U) - 1;
  return exponent + t * (1.43807F + t * (-0.67476F + t * (0.31700F + t * -0.08031F)));
}

/// |value|, rounded down, and at most what a Gain holds. Sizes are in the order of their bits, and
/// compilers make one instruction of the lesser of integers, but a branch of that of floats.
template <class Gain>
QS_SHARED Gain whole_size(float value) {
  constexpr float kCap = static_cast<float>(kMaxGain<Gain>) * (sizeof(Gain) > 2 ? 0.9999999F : 1);
  const auto size = from_bits<std::int32_t>(value) & 0x7fffffff;
  return static_cast<Gain>(from_bits<float>(lesser(size, from_bits<std::int32_t>(kCap))));
}

class SweepDraws {
 public:
  QS_SHARED SweepDraws(std::uint64_t seed, std::int64_t sweep, float temperature)
      : key_(random_key(seed, 0, sweep)), scale_(temperature * 0.693147F) {}

  /// A flip is accepted if its gain is at most this.
  template <class Gain, bool kGibbs>
  [[nodiscard]] QS_SHARED Gain threshold(std::uint32_t read, std::uint32_t step) const {
    const float uniform =
        from_bits<float>((bits(key_, read, step) >> 9) | 0x3f800000U) - (1 - 0x1p-24F);
    if constexpr (kGibbs) {
      const float value = scale_ * (rough_log2(1 - uniform) - rough_log2(uniform));
      // Below zero, flipping every bit rounds down.
      return static_cast<Gain>(whole_size<Gain>(value) ^ (from_bits<std::int32_t>(value) >> 31));
    } else {
      return whole_size<Gain>(scale_ * rough_log2(uniform));
    }
  }

  template <class Gain>
  [[nodiscard]] QS_SHARED Gain threshold(bool gibbs, std::uint32_t read, std::uint32_t step) const {
    return gibbs ? threshold<Gain, true>(read, step) : threshold<Gain, false>(read, step);
  }

  /// For a random order.
  [[nodiscard]] QS_SHARED std::int32_t variable(std::uint32_t read, std::uint32_t step,
                                                std::int32_t n) const {
    return static_cast<std::int32_t>(below(std::uint64_t{bits(~key_, read, step)} << 32, n));
  }

 private:
  QS_SHARED static std::uint32_t bits(std::uint64_t key, std::uint32_t read, std::uint32_t step) {
    std::uint32_t z = read ^ (step * 0x9e3779b9U + static_cast<std::uint32_t>(key));
    z = (z ^ (z >> 16)) * 0x21f0aaadU + static_cast<std::uint32_t>(key >> 32);
    return (z ^ (z >> 15)) * 0x735a2d97U;
  }

  std::uint64_t key_;
  float scale_;
};

}  // namespace quboswarm
