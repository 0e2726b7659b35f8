#include "constrained/heuristics/jump.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace quboswarm {

double Jumper::best_step(const State& state, const Weights& weights, std::int32_t i) {
  const double square = formulation_.squares[i];
  double best = std::numeric_limits<double>::infinity();
  double best_step = 0;
  for (const double direction : {1.0, -1.0}) {
    const double room =
        direction * ((direction > 0 ? formulation_.upper[i] : formulation_.lower[i]) - state.x[i]);
    if (room == 0) continue;
    double slope = direction * (state.field[i] + 2 * square * state.x[i]);
    kinks_.clear();
    const auto add_row = [&](std::int32_t row, double value) {
      if (row == ProductTable::kCost) return;
      const Limits& limits = formulation_.rows[row];
      for (const int side : {0, 1}) {
        const double excess =
            side == 1 ? state.activities[row] - limits.upper : limits.lower - state.activities[row];
        const double rate = (side == 1 ? direction : -direction) * value;
        const double weight = weights[row][side];
        if (excess > 0 || (excess == 0 && rate > 0)) slope += weight * rate;
        const double distance = -excess / rate;
        if (distance > 0 && distance < room) kinks_.emplace_back(distance, weight * std::abs(rate));
      }
    };
    for (const auto [row, value] : formulation_.columns[i]) add_row(row, value);
    state.for_partials(i, 1, add_row);
    std::ranges::sort(kinks_);
    kinks_.emplace_back(room, 0);

    double from = 0;
    double height = 0;
    for (const auto& [to, rise] : kinks_) {
      const double first = std::max(std::ceil(from), 1.0);
      const double last = std::floor(to);
      const double bottom = square > 0 ? std::round(-slope / (2 * square)) : first;
      for (const double distance : {first, last, std::max(first, std::min(bottom, last))}) {
        const double delta = height + slope * (distance - from) + square * distance * distance;
        if (first > last || delta >= best) continue;
        best = delta;
        best_step = direction * distance;
      }
      if (first <= last && slope >= 0 && square >= 0) break;
      height += slope * (to - from);
      slope += rise;
      from = to;
    }
  }
  return best_step;
}

}  // namespace quboswarm
