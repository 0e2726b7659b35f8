#include "movers/rows/weights.hpp"

#include <cmath>

namespace quboswarm {

void Weights::reset(double level, const Relaxed* relaxed, double trust) {
  const RowView& view = *view_;
  pairs_.clear();
  floors_.assign(view.rows.size(), {});
  tilt_.assign(relaxed != nullptr ? view.n : 0, 0);
  lean_.assign(view.n, 0);
  strained_ = false;
  // Few bits, so that whole costs still add up exactly.
  const double grain = std::ldexp(1.0, std::ilogb(view.typical_gain) - 16);
  for (std::int32_t row = 0; row < std::ssize(view.rows); ++row) {
    const RowView::Row& own = view.rows[row];
    if (own.soft()) {
      pairs_.push_back(floors_[row] = {own.soft_weight, own.soft_weight});
      continue;
    }
    const double multiplier = relaxed != nullptr ? relaxed->multipliers[row] : 0;
    if (multiplier != 0 && own.upper - own.lower <= 2 * own.margin) {
      for (const auto [i, value] : view.terms[row]) tilt_[i] += multiplier * value;
    } else {
      floors_[row][multiplier > 0 ? 1 : 0] = trust * std::abs(multiplier);
      for (const auto [i, value] : multiplier != 0 ? view.terms[row] : std::span<const Term>())
        lean_[i] += trust * multiplier * value;
    }
    pairs_.push_back({floors_[row][0] + level * own.price, floors_[row][1] + level * own.price});
  }
  for (double& each : tilt_) each = grain * std::round(each / grain);
}

void Weights::relax() {
  for (std::int32_t row = 0; row < std::ssize(pairs_); ++row) lower(row, 1e-4);
  strained_ = false;
}

}  // namespace quboswarm
