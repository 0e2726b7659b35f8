#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "prepare/landscape.hpp"

namespace quboswarm {

/// The variables in sets with no coupling inside, so that those of one set may flip at once.
struct Colouring {
  [[nodiscard]] std::int32_t colours() const {
    return static_cast<std::int32_t>(starts.size()) - 1;
  }
  /// Of a place in `order`.
  [[nodiscard]] std::int32_t colour_at(std::int32_t place) const {
    return static_cast<std::int32_t>(std::ranges::upper_bound(starts, place) - starts.begin()) - 1;
  }

  /// Colour c has order[starts[c]] to before order[starts[c + 1]], in ascending order.
  std::vector<std::int32_t> order;
  std::vector<std::int32_t> starts;
};

/// Greedy. On a faithful landscape, each variable comes after its earlier neighbours, so that a
/// sweep by colours ends as one in order does. Made on first use, and kept by the landscape. May
/// throw Interrupted.
const Colouring& colouring_of(const Landscape& landscape, Stop& stop);

}  // namespace quboswarm
