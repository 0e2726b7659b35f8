#include "prepare/scales.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/random.hpp"

namespace quboswarm {
namespace {

double quantile(std::vector<double>& values, double share) {
  if (values.empty()) return 1;
  const auto place = values.begin() + static_cast<std::ptrdiff_t>(share * (values.size() - 1.0));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

template <class Numbers>
class Survey {
 public:
  Survey(const Numbers& numbers, std::int32_t n, Checkpoint& checkpoint)
      : numbers_(numbers),
        n_(n),
        degree_(numbers.has_sparse() ? numbers.sparse.values.size() / n : n),
        checkpoint_(checkpoint) {}

  Scales measure() {
    measure_forces();
    measure_stiffness();
    measure_temperatures();
    return std::move(scales_);
  }

 private:
  /// Temperatures are read from at most this many variables.
  static constexpr std::int32_t kSample = 4096;

  [[nodiscard]] bool sampled(std::int32_t i) const {
    return n_ <= kSample || below(mix(i), n_) < kSample;
  }

  void measure_forces() {
    scales_.force.assign(numbers_.linear.size(), 0.0F);
    constexpr std::size_t kHub = 16;
    scales_.mirrored = true;
    for (std::int32_t i = 0; i < n_; ++i) {
      checkpoint_.pass(degree_);
      double squares = 0;
      Energy twice_bias = 2 * Energy{numbers_.linear[i]};
      Energy terms = 2;
      numbers_.for_row(i, [&](std::int32_t, Energy coupling) {
        squares += static_cast<double>(coupling) * static_cast<double>(coupling);
        twice_bias += coupling;
        terms += coupling != 0;
      });
      scales_.has_hubs |= std::cmp_greater(terms, kHub * (degree_ + 1));
      const bool rounded = sizeof(typename Numbers::Gain) > 2 && squares > 0x1p32;
      scales_.mirrored &= std::abs(twice_bias) <= (rounded ? 16 * terms : 0);
      // The deviation of this variable's field among random neighbours.
      const double deviation = std::sqrt(squares) / 2;
      if (deviation > 0 && sampled(i)) deviations_.push_back(deviation);
      scales_.force[i] = static_cast<float>(deviation);
    }
    const double typical = quantile(deviations_, 0.5);
    for (std::int32_t i = 0; i < n_; ++i) {
      // Mostly each variable's own deviation, so that hubs are not pushed harder than the rest.
      scales_.force[i] =
          static_cast<float>(0.55 / std::lerp(typical, double{scales_.force[i]}, 0.7));
    }
  }

  /// By power iteration, from a vector that leans toward the usual culprit: all ones.
  void measure_stiffness() {
    constexpr std::size_t kEntryBudget = 1 << 18;
    const auto rounds = std::clamp<std::size_t>(kEntryBudget / (degree_ * n_ + 1), 1, 4);
    std::vector<float> from(n_, 1.0F);
    std::vector<float> to(n_);
    double length = std::sqrt(n_);
    for (std::size_t round = 0; round < rounds && length > 0; ++round, from.swap(to)) {
      double squares = 0;
      for (std::int32_t i = 0; i < n_; ++i) {
        checkpoint_.pass(degree_);
        float sum = 0;
        numbers_.for_row(i, [&](std::int32_t j, auto coupling) {
          sum += static_cast<float>(coupling) * from[j];
        });
        to[i] = scales_.force[i] * sum / 2;
        squares += double{to[i]} * to[i];
      }
      scales_.stiffness = std::max(scales_.stiffness, std::sqrt(squares) / length);
      length = std::sqrt(squares);
    }
  }

  /// Descends from random bits, and returns the gains of the flips that lead uphill from there: of
  /// the variables that are off, and of those that are on.
  std::array<std::vector<double>, 2> uphill_gains() {
    constexpr int kMaxSweeps = 12;
    Bits& x = scales_.minimum;
    x.assign(n_, 0);
    auto field = numbers_.linear;
    const auto gain = [&](std::int32_t i) { return x[i] != 0 ? -Energy{field[i]} : field[i]; };
    for (int sweep = 0, flips = 0; sweep < kMaxSweeps && (sweep < 2 || flips > n_ / 256); ++sweep) {
      flips = 0;
      for (std::int32_t i = 0; i < n_; ++i) {
        if (sweep == 0 ? (mix(i + kGolden) & 1) == 0 : gain(i) >= 0) continue;
        checkpoint_.pass(degree_);
        x[i] ^= 1;
        ++flips;
        numbers_.for_row(i, [fields = field.data(), sign = 2 * x[i] - 1](std::int32_t j, auto c) {
          fields[j] = static_cast<typename Numbers::Gain>(fields[j] + sign * c);
        });
      }
    }
    std::array<std::vector<double>, 2> gains;
    for (std::int32_t i = 0; i < n_; ++i) {
      if (gain(i) > 0 && sampled(i)) gains[x[i]].push_back(static_cast<double>(gain(i)));
    }
    return gains;
  }

  /// A spin glass freezes at about half the deviation of its fields. Where few variables are ever
  /// on, as in packing problems, the fields mislead, and what holds those few on sets the scale.
  void measure_temperatures() {
    auto [gains, others] = uphill_gains();
    if (gains.empty() || (gains.size() > others.size() && !others.empty())) gains.swap(others);
    const double held = quantile(gains, 0.5);
    gains.insert(gains.end(), others.begin(), others.end());
    const double cheap = quantile(gains, 0.1);
    const double typical = quantile(deviations_, 0.5);
    const double wide = quantile(deviations_, 0.7);
    scales_.hot = 0.43 * (scales_.mirrored ? wide : std::min(wide, 1.8 * held));
    scales_.cold =
        std::min({0.12 * typical, (scales_.mirrored ? 0.3 : 0.18) * cheap, scales_.hot / 3});
  }

  const Numbers& numbers_;
  std::int32_t n_;
  std::size_t degree_;
  Checkpoint& checkpoint_;
  std::vector<double> deviations_;
  Scales scales_;
};

}  // namespace

Scales measure_scales(const AnyCoefficients& coefficients, std::int32_t n, Checkpoint& checkpoint) {
  return std::visit([&](const auto& numbers) { return Survey(numbers, n, checkpoint).measure(); },
                    coefficients);
}

}  // namespace quboswarm
