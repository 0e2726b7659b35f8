#pragma once

#include <compare>
#include <cstdint>
#include <cstring>
#include <vector>

namespace quboswarm {

/// A solution inside the library: 0 or 1 for each variable, where 0 stands for the spin -1. With
/// integers, it is each variable's steps above its lower bound, in as many bytes as the widest
/// needs.
using Bits = std::vector<std::uint8_t>;

/// For solutions of one problem. The vector's own `<` trips a false warning in g++ 12.
struct BitsOrder {
  bool operator()(const Bits& a, const Bits& b) const {
    return !a.empty() && std::memcmp(a.data(), b.data(), a.size()) < 0;
  }
};

/// Less is better, and so a feasible solution ranks before any other.
struct Score {
  /// The sum of the amounts by which rows are broken.
  double violation = 0;
  /// The objective, negated if that is maximised.
  double cost = 0;

  [[nodiscard]] bool feasible() const { return violation == 0; }
  auto operator<=>(const Score&) const = default;
};

/// A solution in the user's variables, with its exact score.
struct Scored : Score {
  Bits x;
};

inline Bits pick(const Bits& x, const std::vector<std::int32_t>& places) {
  Bits picked(places.size());
  for (std::size_t k = 0; k < places.size(); ++k) picked[k] = x[places[k]];
  return picked;
}

inline std::int64_t hamming_distance(const Bits& a, const Bits& b) {
  std::uint32_t distance = 0;
  for (std::size_t i = 0; i < a.size(); ++i) distance += a[i] != b[i] ? 1 : 0;
  return distance;
}

}  // namespace quboswarm
