#include "prepare/scales.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/random.hpp"
#include "prepare/row_sums.hpp"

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
  Survey(const Numbers& numbers, std::int32_t n, bool mirrored, Checkpoint& checkpoint)
      : numbers_(numbers),
        n_(n),
        mirrored_(mirrored),
        degree_(numbers.stored_degree()),
        checkpoint_(checkpoint) {}

  Scales measure() {
    measure_deviations();
    measure_temperatures();
    return std::move(scales_);
  }

 private:
  /// Temperatures are read from at most this many variables.
  static constexpr std::size_t kSample = 4096;

  /// Whether variable i is in a sample of about this size.
  [[nodiscard]] bool sampled(std::int32_t i, std::size_t size) const {
    return below(mix(i), n_) < size;
  }

  void measure_deviations() {
    constexpr std::size_t kEntries = 1 << 15;
    const std::size_t rows = std::clamp<std::size_t>(kEntries / (degree_ + 1), 128, kSample);
    for (std::int32_t i = 0; i < n_; ++i) {
      if (!sampled(i, rows)) continue;
      checkpoint_.pass(degree_);
      const double deviation = sum_row(numbers_, i).deviation;
      if (deviation > 0) deviations_.push_back(deviation);
    }
    scales_.deviation = quantile(deviations_, 0.5);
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
      if (gain(i) > 0 && sampled(i, kSample)) gains[x[i]].push_back(static_cast<double>(gain(i)));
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
    const double wide = quantile(deviations_, 0.7);
    scales_.hot = 0.43 * (mirrored_ ? wide : std::min(wide, 1.8 * held));
    scales_.cold =
        std::min({0.12 * scales_.deviation, (mirrored_ ? 0.3 : 0.18) * cheap, scales_.hot / 3});
  }

  const Numbers& numbers_;
  std::int32_t n_;
  bool mirrored_;
  std::size_t degree_;
  Checkpoint& checkpoint_;
  std::vector<double> deviations_;
  Scales scales_;
};

}  // namespace

const Scales& scales_of(const Landscape& landscape, Stop& stop) {
  return *landscape.cache.get<Scales>([&] {
    Checkpoint checkpoint(stop);
    return std::make_shared<Scales>(std::visit(
        [&](const auto& numbers) {
          return Survey(numbers, landscape.n, landscape.mirrored, checkpoint).measure();
        },
        landscape.coefficients));
  });
}

}  // namespace quboswarm
