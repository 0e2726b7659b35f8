#pragma once

#include <cstdint>
#include <cstring>
#include <vector>

namespace quboswarm {

/// A solution inside the library: 0 or 1 for each variable, where 0 stands for the spin -1.
using Bits = std::vector<std::uint8_t>;

/// For solutions of one problem. The vector's own `<` trips a false warning in g++ 12.
struct BitsOrder {
  bool operator()(const Bits& a, const Bits& b) const {
    return !a.empty() && std::memcmp(a.data(), b.data(), a.size()) < 0;
  }
};

/// A solution in the user's variables, with its exact objective as a cost: less is better.
struct Scored {
  double cost = 0;
  Bits x;
};

inline std::int64_t hamming_distance(const Bits& a, const Bits& b) {
  std::uint32_t distance = 0;
  for (std::size_t i = 0; i < a.size(); ++i) distance += a[i] != b[i] ? 1 : 0;
  return distance;
}

}  // namespace quboswarm
