#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "prepare/row_view.hpp"

namespace quboswarm {

/// What a unit of each row's violation costs. Each finds its own level above a floor: a broken
/// row's weight rises, and all fall once none is broken. So a search keeps to the border of the
/// feasible set. A soft row's floor is its own weight, and pressing it above that leads out of a
/// local minimum.
class Weights {
 public:
  /// For the lower limit and the upper one.
  using Pair = std::array<double, 2>;

  explicit Weights(const RowView& view) : view_(&view) {}

  /// To `level` times the rows' prices, above `trust` times the multipliers of `relaxed`, if any.
  void reset(double level, const Relaxed* relaxed, double trust);

  [[nodiscard]] const Pair& operator[](std::int32_t row) const { return pairs_[row]; }
  [[nodiscard]] double penalty(std::int32_t row, double sum) const {
    const Limits& limits = view_->rows[row];
    return pairs_[row][0] * std::max(limits.lower - sum, 0.0) +
           pairs_[row][1] * std::max(sum - limits.upper, 0.0);
  }
  /// What it costs to add `push` to the sum of a row, hard or soft.
  [[nodiscard]] double price(std::int32_t row, double sum, double push) const {
    const Limits& limits = view_->rows[row];
    if (!limits.is_curved()) return penalty(row, sum + push) - penalty(row, sum);
    return limits.soft_cost(limits.excess(sum + push)) - limits.soft_cost(limits.excess(sum));
  }
  /// What the equalities' multipliers add to each variable's cost; empty if nothing. It changes no
  /// feasible solution's cost, and leaves the good variables cheap whatever rows they are in.
  [[nodiscard]] const std::vector<double>& tilt() const { return tilt_; }

  /// The part of the penalties that is linear: what the floors add to each variable's cost.
  [[nodiscard]] const std::vector<double>& lean() const { return lean_; }
  /// The rest of a row's penalty, which is never negative.
  [[nodiscard]] double surplus(std::int32_t row, double sum) const {
    const Limits& limits = view_->rows[row];
    const auto [below, above] = floors_[row];
    return penalty(row, sum) - (above > 0   ? above * (sum - limits.upper)
                                : below > 0 ? below * (limits.lower - sum)
                                            : 0);
  }

  /// On the side that `sum` breaks.
  void raise(std::int32_t row, double sum, double factor) {
    scale(row, sum > view_->rows[row].upper ? 1 : 0, factor);
  }
  void lower(std::int32_t row, double factor) {
    scale(row, 0, factor);
    scale(row, 1, factor);
  }

  /// Whether one has risen so far that sums of them would lose the small ones.
  [[nodiscard]] bool strained() const { return strained_; }
  /// Lowers them all.
  void relax();

 private:
  // In multiples of a row's price.
  static constexpr double kLeast = 1e-3;
  static constexpr double kLeastPress = 0.01;
  static constexpr double kMost = 1e9;

  void scale(std::int32_t row, int side, double factor) {
    const RowView::Row& own = view_->rows[row];
    const double price = own.soft() ? own.soft_weight : own.price;
    double above = factor * (pairs_[row][side] - floors_[row][side]);
    if (!own.soft()) {
      above = std::max(above, kLeast * price);
    } else if (factor > 1) {
      above += (factor - 1) * price;
    } else if (above < kLeastPress * price) {
      above = 0;
    }
    pairs_[row][side] = floors_[row][side] + above;
    strained_ |= above > kMost * price;
  }

  const RowView* view_;
  std::vector<Pair> pairs_, floors_;
  std::vector<double> tilt_, lean_;
  bool strained_ = false;
};

}  // namespace quboswarm
