#pragma once

#include <utility>
#include <vector>

#include "movers/rows/point.hpp"
#include "movers/rows/weights.hpp"

namespace quboswarm {

/// Finds an integer's best other value (after Luteberget and Sartor's Feasibility Jump, 2023). Its
/// penalties are convex, and have a kink only where one of its rows becomes tight.
class Jumper {
 public:
  explicit Jumper(const RowView& view) : view_(view) {}

  /// The step to that value.
  double best_step(const Point& point, const Weights& weights, std::int32_t i);

 private:
  const RowView& view_;
  /// At what distance the slope rises, and by how much.
  std::vector<std::pair<double, double>> kinks_;
};

}  // namespace quboswarm
