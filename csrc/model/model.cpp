#include "model/model.hpp"

#include <array>
#include <cmath>

#include "base/text.hpp"

namespace quboswarm {
namespace {

/// Neumaier's sum: large penalties that cancel must not swallow the small costs between them.
class CompensatedSum {
 public:
  void add(double term) {
    const double next = sum_ + term;
    lost_ += std::abs(sum_) >= std::abs(term) ? (sum_ - next) + term : (term - next) + sum_;
    sum_ = next;
  }
  [[nodiscard]] double value() const { return sum_ + lost_; }

 private:
  double sum_ = 0;
  double lost_ = 0;
};

double dot(const double* a, const double* b, std::int32_t count) {
  // Separate sums let the compiler use vectors without reordering anything itself.
  constexpr std::int32_t kSums = 8;
  std::array<double, kSums> sums{};
  std::int32_t k = 0;
  for (; k + kSums <= count; k += kSums) {
    for (std::int32_t lane = 0; lane < kSums; ++lane) sums[lane] += a[k + lane] * b[k + lane];
  }
  double sum = 0;
  for (; k < count; ++k) sum += a[k] * b[k];
  for (const double part : sums) sum += part;
  return sum;
}

/// What a coupling is multiplied by, for the bits at its two ends.
std::array<std::array<double, 2>, 2> pair_factors(Form form) {
  if (form == Form::binary) return {{{0, 0}, {0, 1}}};
  if (form == Form::spin) return {{{1, -1}, {-1, 1}}};
  return {{{0, 1}, {1, 0}}};
}

}  // namespace

double Model::evaluate(const Bits& x) const {
  const auto factors = pair_factors(form_);
  const std::array<double, 2> value_of{form_ == Form::spin ? -1.0 : 0.0, 1.0};
  std::array<std::vector<double>, 2> dense_factors;
  if (couplings_.dense()) {
    for (const int bit : {0, 1}) {
      dense_factors[bit].resize(x.size());
      for (std::size_t j = 0; j < x.size(); ++j) dense_factors[bit][j] = factors[bit][x[j]];
    }
  }
  CompensatedSum sum;
  sum.add(offset());
  for (std::int32_t i = 0; i < size(); ++i) {
    if (form_ == Form::binary && x[i] == 0) continue;
    sum.add(linear_[i] * value_of[x[i]]);
    double pairs = 0;
    if (couplings_.dense()) {
      pairs = dot(couplings_.row(i), dense_factors[x[i]].data(), i);
    } else {
      const auto end = couplings_.starts[i + 1];
      for (auto e = couplings_.starts[i]; e < end && couplings_.columns[e] < i; ++e) {
        pairs += couplings_.values[e] * factors[x[i]][x[couplings_.columns[e]]];
      }
    }
    sum.add(pairs);
  }
  return sum.value();
}

Bits Model::to_bits(std::span<const std::int8_t> assignment) const {
  if (assignment.size() != linear_.size()) {
    refuse("a solution needs ", size(), " values, not ", assignment.size());
  }
  const int low = form_ == Form::spin ? -1 : 0;
  Bits x(assignment.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (assignment[i] != low && assignment[i] != 1) {
      refuse("value ", i, " of the solution must be ", low, " or 1, not ", int{assignment[i]});
    }
    x[i] = assignment[i] == 1 ? 1 : 0;
  }
  return x;
}

Assignment Model::to_assignment(const Bits& x) const {
  Assignment assignment(x.begin(), x.end());
  if (form_ == Form::spin) {
    for (auto& value : assignment) value = static_cast<std::int8_t>(2 * value - 1);
  }
  return assignment;
}

double Model::zero_objective() const {
  return form_ == Form::spin ? evaluate(Bits(linear_.size())) : offset();
}

std::vector<double> Model::cost_linear(Checkpoint& checkpoint) const {
  std::vector<double> costs = linear_;
  for (std::int32_t i = 0; i < size(); ++i) {
    if (form_ != Form::binary) {
      checkpoint.pass(couplings_.stored(i).size());
      CompensatedSum row;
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
