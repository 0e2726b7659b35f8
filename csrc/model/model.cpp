#include "model/model.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/compensated_sum.hpp"
#include "base/exact_sum.hpp"
#include "base/text.hpp"

namespace quboswarm {
namespace {

/// What a coupling is multiplied by, for the bits at its two ends.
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
  // What was lost on the way is rounded too, which shows only if nearly all has cancelled.
  constexpr double kCancelled = 0x1p-40;
  if (std::abs(sum.value()) >= kCancelled * magnitude_ || rounding() == 0) return sum.value();
  return sum_exactly(Domains(size(), form_ == Form::spin).decode(x));
}

double Model::sum_exactly(std::span<const std::int64_t> x) const {
  ExactSum sum;
  sum.add(offset());
  for (std::int32_t i = 0; i < size(); ++i) {
    if (x[i] == 0) continue;
    const auto own = static_cast<double>(x[i]);
    sum.add(linear_[i], own);
    if (!squares_.empty()) sum.add(squares_[i], own, own);
    couplings_.for_row(i, [&](std::int32_t j, double value) {
      if (form_ == Form::cut) {
        if (x[j] == 0) sum.add(value);
      } else if (j < i && x[j] != 0) {
        sum.add(value, static_cast<double>(x[j]), own);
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

double Model::objective(std::span<const std::int64_t> x) const {
  if (!sums_bits_) return sum_exactly(x);
  Bits bits(x.size());
  std::ranges::transform(x, bits.begin(), [](std::int64_t value) { return value > 0; });
  return sum_over_bits(bits);
}

std::vector<Violation> Model::violations(std::span<const std::int64_t> x) const {
  std::vector<Violation> broken;
  for (std::int32_t row = 0; row < rows_.size(); ++row) {
    const double amount = rows_.limits[row].soft() ? 0 : rows_.violation(row, x);
    if (amount > 0) broken.push_back({row, amount});
  }
  return broken;
}

double Model::evaluate(const Bits& x) const {
  return plain() && sums_bits_ ? sum_over_bits(x) : objective(domains_.decode(x));
}

Scored Model::score(Bits x) const {
  if (plain()) return {{0, sense() * evaluate(x)}, std::move(x)};
  const Values values = domains_.decode(x);
  double violation = 0;
  for (const Violation& broken : violations(values)) violation += broken.amount;
  return {{violation, sense() * objective(values)}, std::move(x)};
}

void Model::check_values(std::span<const std::int64_t> x) const {
  if (x.size() != linear_.size()) refuse("a solution needs ", size(), " values, not ", x.size());
  for (std::int32_t i = 0; i < size(); ++i) {
    const Bounds& bounds = declared_.empty() ? domains_[i] : declared_[i];
    const auto value = static_cast<double>(x[i]);
    const bool inside =
        value >= bounds.lower && value <= bounds.upper && std::abs(value) < kLargestWhole;
    if (inside && (value != 0 || !bounds.spin)) continue;
    const bool pair = bounds.spin || bounds.upper == bounds.lower + 1;
    refuse("value ", i, " of the solution must be ", pair ? "" : "from ", bounds.lower,
           pair ? " or " : " to ", bounds.upper, ", not ", x[i]);
  }
}

double Model::rounding() const {
  const auto soft_is_whole = [](const Limits& row) {
    return !row.soft() || (row.whole && is_whole(row.soft_weight));
  };
  const bool whole = is_whole(offset()) && std::ranges::all_of(linear_, is_whole) &&
                     std::ranges::all_of(squares_, is_whole) &&
                     std::ranges::all_of(couplings_.values, is_whole) &&
                     std::ranges::all_of(products_, is_whole, &Product::weight) &&
                     std::ranges::all_of(rows_.limits, soft_is_whole);
  return whole && magnitude_ < kLargestWhole / 8 ? 0 : 0x1p-40 * magnitude_;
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
