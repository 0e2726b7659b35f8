#include "model/fixing.hpp"

namespace quboswarm {

Fixing::Fixing(const Model& model, const TermLists& columns, Checkpoint& checkpoint)
    : rows_(model.rows()),
      columns_(columns),
      checkpoint_(checkpoint),
      bounds_(model.domains().all()),
      activities_(rows_.size(), Range{0, 0}),
      is_queued_(rows_.size()),
      steps_left_(2e7 + 20 * static_cast<double>(rows_.entries())) {
  for (std::int32_t i = 0; i < model.size(); ++i) add_to_activities(i, 1);
  propagate();
}

Bounds Fixing::allowed(std::int32_t i) {
  const Bounds& now = bounds_[i];
  Bounds left = now;
  if (now.continuous || is_unbounded(now)) return left;
  steps_left_ -= static_cast<double>(columns_[i].size());
  checkpoint_.pass(columns_[i].size());
  for (const auto [row, value] : columns_[i]) {
    if (!counts(row)) continue;
    const Limits& limits = rows_.limits[row];
    const double below = (limits.upper + limits.margin - activities_[row].least) / std::abs(value);
    const double above = (activities_[row].most - limits.lower + limits.margin) / std::abs(value);
    // A spin moves in steps of two.
    const double step = now.spin ? 2 : 1;
    left.upper =
        std::min(left.upper, now.lower + step * std::floor((value > 0 ? below : above) / step));
    left.lower =
        std::max(left.lower, now.upper - step * std::floor((value > 0 ? above : below) / step));
  }
  if (left.lower > left.upper)
    left.lower = left.upper = std::clamp(left.upper, now.lower, now.upper);
  return left;
}

void Fixing::fix(std::int32_t i, double value) {
  narrow(i, {value, value, bounds_[i].spin});
  propagate();
}

bool Fixing::counts(std::int32_t row) const {
  return !rows_.limits[row].soft() && !rows_.nonlinear.contains(row);
}

void Fixing::add_to_activities(std::int32_t i, double sign) {
  constexpr std::size_t kLongestPropagated = 32;
  checkpoint_.pass(columns_[i].size());
  for (const auto [row, value] : columns_[i]) {
    const Range term = Range{bounds_[i].lower, bounds_[i].upper}.times(value);
    // An infinite activity stays so.
    if (sign > 0 || std::isfinite(term.least)) activities_[row].least += sign * term.least;
    if (sign > 0 || std::isfinite(term.most)) activities_[row].most += sign * term.most;
    if (rows_.terms[row].size() > kLongestPropagated || is_queued_[row]) continue;
    is_queued_[row] = true;
    queue_.push_back(row);
  }
}

void Fixing::narrow(std::int32_t i, Bounds to) {
  if (to.lower == bounds_[i].lower && to.upper == bounds_[i].upper) return;
  add_to_activities(i, -1);
  bounds_[i] = to;
  add_to_activities(i, 1);
}

void Fixing::propagate() {
  for (; !queue_.empty() && steps_left_ > 0; queue_.pop_front()) {
    const std::int32_t row = queue_.front();
    is_queued_[row] = false;
    const Limits& limits = rows_.limits[row];
    const double slack = std::max(
        0.0, std::min(limits.upper - activities_[row].least, activities_[row].most - limits.lower));
    for (const auto [i, value] : rows_.terms[row]) {
      // The row can't narrow a term whose whole range fits in its slack.
      if (std::abs(value) * (bounds_[i].upper - bounds_[i].lower) > slack) narrow(i, allowed(i));
    }
  }
}

}  // namespace quboswarm
