#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "constrained/formulation.hpp"

namespace quboswarm {

/// A weight is the penalty per unit of a row's violation. It adapts above a base: it rises while
/// the row is violated, and all weights fall once none is, which keeps the search near the feasible
/// boundary. A soft row's base is its own weight, and raising it further escapes local minima.
class Weights {
 public:
  /// A pair holds the weights of the lower and the upper limit.
  using Pair = std::array<double, 2>;

  explicit Weights(const ConstrainedFormulation& formulation) : formulation_(&formulation) {}

  /// Sets each weight to `level` times the row's price, plus `trust` times its multiplier in `lp`.
  void reset(double level, const LpSolution* lp, double trust);

  [[nodiscard]] const Pair& operator[](std::int32_t row) const { return pairs_[row]; }
  [[nodiscard]] double penalty(std::int32_t row, double sum) const {
    const Limits& limits = formulation_->rows[row];
    return pairs_[row][0] * std::max(limits.lower - sum, 0.0) +
           pairs_[row][1] * std::max(sum - limits.upper, 0.0);
  }
  /// Returns the cost of adding `push` to the activity of a hard or soft row.
  [[nodiscard]] double price(std::int32_t row, double sum, double push) const {
    const Limits& limits = formulation_->rows[row];
    if (!limits.is_curved()) return penalty(row, sum + push) - penalty(row, sum);
    return limits.soft_cost(limits.excess(sum + push)) - limits.soft_cost(limits.excess(sum));
  }
  /// Returns what the equalities' multipliers add to each variable's cost, or nothing without an
  /// LP. This keeps feasible costs unchanged, and makes good variables cheap whatever their rows.
  [[nodiscard]] const std::vector<double>& equality_terms() const { return equality_terms_; }

  /// Returns the linear part of the penalties: what the bases add to each variable's cost.
  [[nodiscard]] const std::vector<double>& base_slopes() const { return base_slopes_; }
  /// Returns the rest of a row's penalty, which is never negative.
  [[nodiscard]] double surplus(std::int32_t row, double sum) const {
    const Limits& limits = formulation_->rows[row];
    const auto [below, above] = bases_[row];
    return penalty(row, sum) - (above > 0   ? above * (sum - limits.upper)
                                : below > 0 ? below * (limits.lower - sum)
                                            : 0);
  }

  /// Raises the weight of the side that `sum` violates.
  void raise(std::int32_t row, double sum, double factor) {
    scale(row, sum > formulation_->rows[row].upper ? 1 : 0, factor);
  }
  void lower(std::int32_t row, double factor) {
    scale(row, 0, factor);
    scale(row, 1, factor);
  }

  /// Returns whether a weight is so large that sums would lose the small ones to rounding.
  [[nodiscard]] bool strained() const { return strained_; }
  /// Lowers all weights sharply.
  void relax();

 private:
  // These are multiples of a row's price.
  static constexpr double kLeast = 1e-3;
  static constexpr double kLeastPress = 0.01;
  static constexpr double kMostMultiplier = 1e6;
  static constexpr double kMost = 1e9;

  void scale(std::int32_t row, int side, double factor) {
    const ConstrainedFormulation::Row& own = formulation_->rows[row];
    const double price = own.soft() ? own.soft_weight : own.price;
    double above = factor * (pairs_[row][side] - bases_[row][side]);
    if (!own.soft()) {
      above = std::max(above, kLeast * price);
    } else if (factor > 1) {
      above += (factor - 1) * price;
    } else if (above < kLeastPress * price) {
      above = 0;
    }
    pairs_[row][side] = bases_[row][side] + above;
    strained_ |= above > kMost * price;
  }

  const ConstrainedFormulation* formulation_;
  std::vector<Pair> pairs_, bases_;
  std::vector<double> equality_terms_, base_slopes_;
  bool strained_ = false;
};

}  // namespace quboswarm
