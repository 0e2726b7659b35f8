#include "prepare/quantise.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "base/portable.hpp"
#include "base/random.hpp"
#include "base/text.hpp"

namespace quboswarm {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The nearest whole number. Baseline x86 has no instruction for std::round.
double nearest(double value) {
  return static_cast<double>(static_cast<std::int64_t>(value + std::copysign(0.5, value)));
}

/// The problem as a cost over 0 and 1, with its extremes.
struct Costs {
  Costs(const Model& model, std::vector<double> costs, double ceiling, Checkpoint& checkpoint)
      : model(model), factor(model.cost_factor()), ceiling(ceiling), linear(std::move(costs)) {
    for (std::int32_t i = 0; i < model.size(); ++i) {
      const auto row = model.couplings().stored(i);
      checkpoint.pass(row.size());
      linear[i] = std::min(linear[i], ceiling);
      double up = 0;
      double down = 0;
      for (const double value : row) {
        const double cost = coupling(value);
        const double size = std::abs(cost);
        up += 0.5 * (size + cost);
        down += 0.5 * (size - cost);
        largest_coupling = std::max(largest_coupling, size);
      }
      const double reach = std::max(linear[i] + up, down - linear[i]);
      largest_field = std::max(largest_field, reach);
      if (reach > 0 && i % (model.size() / kReaches + 1) == 0) reaches.push_back(reach);
      total += std::abs(linear[i]) + 0.5 * (up + down);
      rewards += std::max(-linear[i], 0.0) + 0.5 * down;
    }
  }

  [[nodiscard]] double coupling(double value) const { return std::min(factor * value, ceiling); }

  const Model& model;
  double factor;
  double ceiling;
  std::vector<double> linear;
  double largest_coupling = 0;
  double largest_field = 0;
  static constexpr std::int32_t kReaches = 4096;
  std::vector<double> reaches;  ///< A sample of the variables' largest fields.
  double total = 0;
  double rewards = 0;  ///< No solution costs less than minus this.
};

/// The largest unit, of at least `least`, of which every coefficient is a multiple to within a
/// relative `tolerance`.
std::optional<double> common_unit(const Costs& costs, double least, double tolerance,
                                  Checkpoint& checkpoint) {
  double unit = 0;
  double inverse = 0;
  const auto divides = [&](double value) {
    if (std::abs(nearest(value * inverse) * unit - value) <= tolerance * std::abs(value))
      return true;
    double a = std::abs(value);
    // Euclid's algorithm: std::remainder is exact.
    for (double b = unit; b > (tolerance > 0 ? least / 2 : 0);) {
      a = std::exchange(b, std::abs(std::remainder(a, b)));
    }
    const double multiple = std::round(std::abs(value) / a);
    const double next = tolerance > 0 ? std::abs(value) / multiple : a;
    const bool keeps = std::abs(std::remainder(unit, next)) <= tolerance * unit;
    unit = next;
    inverse = 1 / unit;
    return keeps && unit >= least && std::isfinite(inverse);
  };
  for (std::int32_t i = 0; i < costs.model.size(); ++i) {
    const auto row = costs.model.couplings().stored(i);
    checkpoint.pass(row.size());
    for (const double value : row) {
      if (!divides(costs.coupling(value))) return std::nullopt;
    }
  }
  if (!std::ranges::all_of(costs.linear, divides)) return std::nullopt;
  return unit > 0 ? unit : 1;
}

/// How finely the coefficients differ: the typical gap between neighbours in a sorted sample,
/// as if the whole sample were spread that closely. Large values that differ a little, as when
/// costs are added to a penalty, give a small figure.
double detail(const Costs& costs) {
  constexpr int kSample = 256;
  const auto spread = [](std::vector<double> sample) {
    std::ranges::sort(sample);
    std::vector<double> gaps;
    for (std::size_t k = 1; k < sample.size(); ++k) {
      const double gap = sample[k] - sample[k - 1];
      if (gap > 1e-14 * std::abs(sample[k])) gaps.push_back(gap);
    }
    if (gaps.empty()) return kInfinity;
    std::ranges::sort(gaps);
    return gaps[gaps.size() / 4] * static_cast<double>(gaps.size());
  };
  Random random(0);
  std::vector<double> linear;
  std::vector<double> couplings;
  for (int k = 0; k < kSample; ++k) {
    const std::int32_t i = random.index(costs.model.size());
    linear.push_back(costs.linear[i]);
    const auto row = costs.model.couplings().stored(i);
    if (!row.empty()) couplings.push_back(costs.coupling(row[random.index(std::ssize(row))]));
  }
  // A few variables of any large problem hardly matter. More than that are a scale of their own.
  std::vector<double> reaches = costs.reaches;
  reaches.push_back(kInfinity);
  const auto small = reaches.begin() + std::ssize(reaches) / 200;
  std::ranges::nth_element(reaches, small);
  return std::min({spread(linear), spread(couplings), *small});
}

double power_of_two_above(double value) {
  return std::ldexp(1.0,
                    std::ilogb(std::max(value, std::numeric_limits<double>::denorm_min())) + 1);
}

struct Scale {
  double unit;
  bool lossless;
};

Scale choose_scale(const Costs& costs, Checkpoint& checkpoint) {
  const double finest = power_of_two_above(costs.total * 0x1p-60);
  const double unit32 = power_of_two_above(costs.largest_field * 0x1p-30);
  const auto exact =
      common_unit(costs, std::max(finest, costs.largest_field * 0x1p-52), 0, checkpoint);
  // Any float is a multiple of something. Only for whole numbers is that worth 64 bits.
  if (exact && (*exact >= unit32 / 2 || *exact >= 0x1p-4)) return {*exact, true};
  // Multiples of 0.1 or of 1e-50, which floats hold only to the last bit.
  const auto close = common_unit(costs, costs.largest_field * 0x1p-15, 0x1p-46, checkpoint);
  if (close) return {*close, false};
  constexpr double kResolution = 0x1p-14;
  const bool enough = unit32 <= kResolution * detail(costs);
  return {enough ? unit32 : finest, false};
}

template <class Numbers>
Numbers round_to(const Costs& costs, double unit, Checkpoint& checkpoint) {
  using Weight = typename Numbers::Weight;
  using Gain = typename Numbers::Gain;
  const Model& model = costs.model;
  const std::int64_t n = model.size();
  const std::int64_t degree = model.nonzeros() / n;
  const std::size_t stride = round_up(static_cast<std::size_t>(n), kLineBytes / sizeof(Gain));
  const auto units = [&costs, unit](std::int32_t, std::int32_t, double value) {
    return static_cast<Weight>(nearest(costs.coupling(value) / unit));
  };
  const auto pace = [&](std::int32_t i) { checkpoint.pass(model.couplings().stored(i).size()); };

  Numbers numbers;
  numbers.linear.assign(stride, 0);
  for (std::int32_t i = 0; i < n; ++i) {
    numbers.linear[i] = static_cast<Gain>(nearest(costs.linear[i] / unit));
  }
  // A vector pass over a whole row beats scattered updates down to a density of a few percent.
  constexpr std::int64_t kMaxSparseAsDense = 8192;
  if (8 * degree >= n || n <= std::min(512 + 40 * degree, kMaxSparseAsDense)) {
    require_memory(static_cast<double>(stride * n * sizeof(Weight)), "the search's matrix");
    numbers.dense = convert<Weight>(model.couplings(), stride, model.nonzeros(), units, pace);
  }
  if (!model.couplings().dense()) {
    numbers.sparse = convert<Gain>(model.couplings(), 0, model.nonzeros(), units, pace);
  }
  return numbers;
}

template <std::size_t Index = 0>
AnyCoefficients narrowest(const Costs& costs, double unit, double slack, Checkpoint& checkpoint) {
  using Numbers = std::variant_alternative_t<Index, AnyCoefficients>;
  if constexpr (Index + 1 < std::variant_size_v<AnyCoefficients>) {
    if (costs.largest_coupling / unit > std::numeric_limits<typename Numbers::Weight>::max() ||
        costs.largest_field / unit + slack >= std::numeric_limits<typename Numbers::Gain>::max()) {
      return narrowest<Index + 1>(costs, unit, slack, checkpoint);
    }
  }
  return round_to<Numbers>(costs, unit, checkpoint);
}

Quantised quantise(const Costs& costs, Checkpoint& checkpoint) {
  const auto [unit, lossless] = choose_scale(costs, checkpoint);
  const bool rounded = !lossless && costs.largest_field / unit > 0x1p16;
  const double slack = rounded ? costs.model.size() : 0.5;
  // Sixteenths add up without rounding while they stay this small.
  const auto tame = [](double value) { return std::remainder(value, 0x1p-4) == 0; };
  const double constant = costs.model.zero_objective();
  return {.coefficients = narrowest(costs, unit, slack, checkpoint),
          .unit = unit,
          .exact = lossless && costs.ceiling == kInfinity && tame(unit) && tame(constant) &&
                   costs.total + std::abs(constant) < 0x1p48};
}

}  // namespace

Quantised quantise(const Model& model, Checkpoint& checkpoint) {
  const std::vector<double> linear = model.cost_linear(checkpoint);
  const Costs costs(model, linear, kInfinity, checkpoint);
  // A term that outweighs all rewards together is in no good solution. Lowering it to twice
  // their sum changes none of those, and leaves the bits for the coefficients that matter.
  constexpr double kOutOfScale = 0x1p16;
  if (costs.rewards > 0 && costs.largest_field > kOutOfScale * costs.rewards) {
    return quantise(Costs(model, linear, 2 * costs.rewards, checkpoint), checkpoint);
  }
  return quantise(costs, checkpoint);
}

}  // namespace quboswarm
