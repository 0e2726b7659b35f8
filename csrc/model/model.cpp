#include "model/model.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <limits>

#include "base/compensated_sum.hpp"
#include "base/exact_sum.hpp"
#include "base/text.hpp"

namespace quboswarm {
namespace {

/// Returns the factor of a coupling for each value of the bits at its two ends.
std::array<std::array<double, 2>, 2> pair_factors(Form form) {
  if (form == Form::binary) return {{{0, 0}, {0, 1}}};
  if (form == Form::spin) return {{{1, -1}, {-1, 1}}};
  return {{{0, 1}, {1, 0}}};
}

}  // namespace

double Model::sum_over_bits(const Bits& x) const {
  const auto factors = pair_factors(form_);
  const std::array<double, 2> value_of{form_ == Form::spin ? -1.0 : 0.0, 1.0};
  std::array<std::vector<double>, 2> dense_factors;
  if (couplings_.dense()) {
    for (const int bit : {0, 1}) {
      dense_factors[bit].resize(x.size());
      for (std::size_t j = 0; j < x.size(); ++j) dense_factors[bit][j] = factors[bit][x[j]];
    }
  }
  const auto dot = cpu::kernels_for<cpu::Passes>().dot;
  CompensatedSum<> sum{offset()};
  for (std::int32_t i = 0; i < size(); ++i) {
    if (form_ == Form::binary && x[i] == 0) continue;
    CompensatedSum<> row{linear_[i] * value_of[x[i]]};
    if (couplings_.dense()) {
      row.add(dot(couplings_.row(i), dense_factors[x[i]].data(), i));
    } else {
      const auto end = couplings_.starts[i + 1];
      for (auto e = couplings_.starts[i]; e < end && couplings_.columns[e] < i; ++e) {
        row.add(couplings_.values[e] * factors[x[i]][x[couplings_.columns[e]]]);
      }
    }
    sum.add(row);
  }
  // The compensation term is rounded too, which shows only if nearly everything has cancelled.
  constexpr double kCancelled = 0x1p-40;
  if (std::abs(sum.value()) >= kCancelled * magnitude_ || rounding() == 0) return sum.value();
  return sum_exactly(from_bits(x, low()));
}

double Model::sum_exactly(std::span<const double> x) const {
  ExactSum sum;
  sum.add(offset());
  for (std::int32_t i = 0; i < size(); ++i) {
    if (x[i] == 0) continue;
    const double own = x[i];
    sum.add(linear_[i], own);
    if (!squares_.empty()) sum.add(squares_[i], own, own);
    couplings_.for_row(i, [&](std::int32_t j, double value) {
      if (form_ == Form::cut) {
        if (x[j] == 0) sum.add(value);
      } else if (j < i && x[j] != 0) {
        sum.add(value, x[j], own);
      }
    });
  }
  for (const Product& product : products_) product.add_to(sum, x);
  for (std::int32_t row = 0; row < rows_.size(); ++row) {
    const Limits& limits = rows_.limits[row];
    if (limits.soft()) sum.add(sense() * limits.soft_cost(rows_.violation(row, x)));
  }
  return sum.value();
}

double Model::objective(std::span<const double> x) const {
  if (permutation_) return offset() + permutation_->objective(x);
  if (!sums_bits_) return sum_exactly(x);
  Bits bits(x.size());
  std::ranges::transform(x, bits.begin(), [](double value) { return value > 0; });
  return sum_over_bits(bits);
}

std::vector<Violation> Model::violations(std::span<const double> x) const {
  if (permutation_) return permutation_->violations(x);
  if (clique_) return clique_->violations(x);
  std::vector<Violation> broken;
  for (std::int32_t row = 0; row < rows_.size(); ++row) {
    const double amount = rows_.limits[row].soft() ? 0 : rows_.violation(row, x);
    if (amount > 0) broken.push_back({row, amount});
  }
  return broken;
}

double Model::evaluate(const Bits& x) const {
  return sums_bits_ ? sum_over_bits(x) : sum_exactly(from_bits(x, low()));
}

Scored Model::score(Solution x) const {
  double violation = 0;
  for (const Violation& broken : violations(x)) violation += broken.amount;
  return {{violation, sense() * objective(x)}, std::move(x)};
}

bool allows(const Bounds& bounds, double value) {
  if (value == 0 && (bounds.semi || bounds.spin)) return bounds.semi;
  const bool is_held = bounds.continuous ? std::isfinite(value)
                                         : is_integral(value) && std::abs(value) < kLargestExact;
  return is_held && value >= bounds.lower && value <= bounds.upper;
}

void Model::check_solution(std::span<const double> x) const {
  if (x.size() != linear_.size()) refuse("a solution needs ", size(), " values, not ", x.size());
  for (std::int32_t i = 0; i < size(); ++i) {
    const Bounds& bounds = declared_.empty() ? domains_[i] : declared_[i];
    if (allows(bounds, x[i])) continue;
    const bool pair = bounds.spin || (!bounds.continuous && bounds.upper == bounds.lower + 1);
    refuse("value ", i, " of the solution must be ", bounds.semi ? "0 or " : "",
           pair                                     ? ""
           : bounds.continuous || is_integral(x[i]) ? "from "
                                                    : "an integer from ",
           bounds.lower, pair ? " or " : " to ", bounds.upper, ", not ", std::setprecision(17),
           x[i]);
  }
}

std::vector<bool> Model::multiplied() const {
  std::vector<bool> marks(size());
  for (std::int32_t i = 0; i < size(); ++i)
    marks[i] = std::ranges::any_of(couplings_.stored(i), [](double value) { return value != 0; });
  for (const Product& product : products_) {
    for (const Factor& factor : product.factors) marks[factor.index] = true;
  }
  return marks;
}

bool Model::is_linear() const {
  return nonzeros_ == 0 && !permutation_ && !has_products() &&
         std::ranges::none_of(rows_.limits, &Limits::is_curved) &&
         std::ranges::all_of(squares_, [](double square) { return square == 0; });
}

bool Model::has_integer_costs() const {
  if (domains_.any_continuous() || (permutation_ && !permutation_->is_integral)) return false;
  const auto soft_is_integral = [](const Limits& row) {
    return !row.soft() || (row.integral && is_integral(row.soft_weight));
  };
  return is_integral(offset()) && std::ranges::all_of(linear_, is_integral) &&
         std::ranges::all_of(squares_, is_integral) &&
         std::ranges::all_of(couplings_.values, is_integral) &&
         std::ranges::all_of(products_, is_integral, &Product::weight) &&
         std::ranges::all_of(rows_.limits, soft_is_integral);
}

double Model::rounding() const {
  if (magnitude_ < kLargestExact / 8 && has_integer_costs()) return 0;
  // Callers take zero to mean integers, so this must not underflow.
  return std::max(0x1p-40 * magnitude_, std::numeric_limits<double>::denorm_min());
}

double Model::zero_objective() const {
  return form_ == Form::spin ? evaluate(Bits(linear_.size())) : offset();
}

std::vector<double> Model::cost_linear(Checkpoint& checkpoint) const {
  std::vector<double> costs = linear_;
  for (std::int32_t i = 0; i < size(); ++i) {
    if (form_ != Form::binary) {
      checkpoint.pass(couplings_.stored(i).size());
      CompensatedSum<> row;
      couplings_.for_row(i, [&](std::int32_t, double value) { row.add(value); });
      costs[i] = form_ == Form::cut ? row.value() : 2 * (linear_[i] - row.value());
    }
    costs[i] *= sense();
  }
  return costs;
}

double Model::cost_factor() const {
  if (form_ == Form::binary) return sense();
  return sense() * (form_ == Form::spin ? 4 : -2);
}

}  // namespace quboswarm
