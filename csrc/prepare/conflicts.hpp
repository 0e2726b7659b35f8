// A packing: the most valuable set of bits of which no two are in conflict.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace quboswarm {

struct RowView;

struct Conflicts {
  [[nodiscard]] std::span<const std::int32_t> others_of(std::int32_t i) const {
    return {others.data() + starts[i], others.data() + starts[i + 1]};
  }
  [[nodiscard]] bool wanted(std::int32_t i) const { return values[i] > 0; }
  /// Whether a set of this value can't be beaten, or costs at most `target`.
  [[nodiscard]] bool suffices(double value, double target) const {
    return needs > 0 ? value >= needs : value >= total || constant - value <= target;
  }

  /// Variable i has the edges from starts[i] on.
  std::vector<std::int32_t> starts{0};
  std::vector<std::int32_t> others;
  /// What each variable takes off the cost. If some rows need a bit, there is no cost, and it is
  /// how many of those the variable meets.
  std::vector<double> values;
  double needs = 0;
  double constant = 0;
  /// The sum and the mean of the positive values.
  double total = 0;
  double typical = 0;
};

/// For a view whose rows each allow one bit, and whose cost is linear.
std::optional<Conflicts> find_conflicts(const RowView& view);

}  // namespace quboswarm
