#include "movers/rows/product_state.hpp"

#include <array>

namespace quboswarm {

void ProductState::reset() {
  levels_.clear();
  tried_.clear();
  for (const Factor& literal : table_.literals) {
    levels_.push_back({literal.base, literal.scale});
    tried_.push_back(literal.base);
  }
}

void ProductState::move(std::int32_t i, double x, double* slopes) {
  const Level* const levels = levels_.data();
  // Each factor's slope gains `change` times all the others. Short products are unrolled.
  const auto spread = [&](double change, const ProductTable::Member* others, auto count,
                          double* before) {
    for (std::int32_t k = 0; k < count; ++k) {
      before[k] = change * levels[others[k].literal].scale;
      change *= levels[others[k].literal].value;
    }
    double after = 1;
    for (std::int32_t k = count - 1; k >= 0; --k) {
      const double value = levels[others[k].literal].value;
      slopes[others[k].slot] += before[k] * after;
      after *= value;
    }
  };
  for_literals(i, [&](std::int32_t literal) {
    tried_[literal] = table_.literals[literal].at(x);
    const double change = tried_[literal] - std::exchange(levels_[literal].value, tried_[literal]);
    const ProductTable::Member* const members = table_.members.data();
    for (const auto [weight, first, count] : table_.occurrences(literal)) {
      std::array<double, 3> few;
      if (count == 3) {
        spread(weight * change, members + first, std::integral_constant<int, 3>(), few.data());
      } else if (count == 2) {
        spread(weight * change, members + first, std::integral_constant<int, 2>(), few.data());
      } else if (count == 1) {
        spread(weight * change, members + first, std::integral_constant<int, 1>(), few.data());
      } else {
        partial_.resize(count);
        spread(weight * change, members + first, count, partial_.data());
      }
    }
  });
}

}  // namespace quboswarm
