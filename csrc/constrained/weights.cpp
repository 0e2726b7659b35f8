#include "constrained/weights.hpp"

#include <cmath>

namespace quboswarm {

void Weights::reset(double level, const LpSolution* lp, double trust) {
  const ConstrainedFormulation& formulation = *formulation_;
  pairs_.clear();
  bases_.assign(formulation.rows.size(), {});
  equality_terms_.assign(lp != nullptr ? formulation.n : 0, 0);
  base_slopes_.assign(formulation.n, 0);
  strained_ = false;
  // These are rounded to few bits, so that integer costs still add up exactly.
  const double grain = std::ldexp(1.0, std::ilogb(formulation.typical_delta) - 16);
  for (std::int32_t row = 0; row < std::ssize(formulation.rows); ++row) {
    const ConstrainedFormulation::Row& own = formulation.rows[row];
    if (own.soft()) {
      pairs_.push_back(bases_[row] = {own.soft_weight, own.soft_weight});
      continue;
    }
    // The multipliers of an infeasible relaxation grow without end, and would swamp the cost.
    const double most = kMostMultiplier * own.price;
    const double multiplier = lp != nullptr ? std::clamp(lp->multipliers[row], -most, most) : 0;
    if (multiplier != 0 && own.upper - own.lower <= 2 * own.margin) {
      for (const auto [i, value] : formulation.terms[row]) equality_terms_[i] += multiplier * value;
    } else {
      bases_[row][multiplier > 0 ? 1 : 0] = trust * std::abs(multiplier);
      for (const auto [i, value] :
           multiplier != 0 ? formulation.terms[row] : std::span<const Term>())
        base_slopes_[i] += trust * multiplier * value;
    }
    pairs_.push_back({bases_[row][0] + level * own.price, bases_[row][1] + level * own.price});
  }
  for (double& each : equality_terms_) each = grain * std::round(each / grain);
}

void Weights::relax() {
  for (std::int32_t row = 0; row < std::ssize(pairs_); ++row) lower(row, 1e-4);
  strained_ = false;
}

}  // namespace quboswarm
