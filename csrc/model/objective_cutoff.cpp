// The cost is split into a strictly convex quadratic over unbounded variables, and a remainder that
// interval arithmetic bounds from below. No optimum costs more than a feasible solution, which
// confines the convex part to an ellipsoid and bounds each linear term of the remainder.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "base/exact_sum.hpp"
#include "model/implied_bounds.hpp"

namespace quboswarm {
namespace {

/// Inverts a symmetric k × k matrix in place. Returns false unless it is positive definite.
bool invert_definite(std::vector<double>& a, std::size_t k) {
  for (std::size_t p = 0; p < k; ++p) {
    const double pivot = std::exchange(a[p * k + p], 1);
    if (!(pivot > 0)) return false;
    for (std::size_t j = 0; j < k; ++j) a[p * k + j] /= pivot;
    for (std::size_t i = 0; i < k; ++i) {
      const double factor = i == p ? 0 : std::exchange(a[i * k + p], 0);
      if (factor == 0) continue;
      for (std::size_t j = 0; j < k; ++j) a[i * k + j] -= factor * a[p * k + j];
    }
  }
  return true;
}

/// With y = x - centre over the convex variables, and t^2 = y'Ay, every solution costs at least
/// least_ + t^2 - slope_norm_ t, and has |y[i]| <= t reach_[i].
class Cutoff {
 public:
  Cutoff(const Model& model, std::vector<Bounds>& bounds)
      : model_(model),
        bounds_(bounds),
        centre_(model.size()),
        reach_(model.size()),
        place_(model.size(), -1) {}

  bool apply() {
    add(model_.sense() * model_.offset());
    for (const Product& product : model_.products()) {
      add(product.over(bounds_).times(model_.sense()).least);
    }
    for (std::int32_t i = 0; i < model_.size(); ++i) {
      if (!is_convex(i)) {
        add_other(i);
      } else if (place_[i] < 0 && !add_convex(component_of(i))) {
        return false;
      }
    }
    constexpr double kMostError = 1e-4;
    if (!std::isfinite(least_ - slope_norm_) || !(error_ < kMostError)) return false;
    const std::optional<Solution> x = dive(model_.rows(), bounds_, centre_);
    if (!x) return false;
    const double cost = model_.sense() * model_.objective(*x);
    const double spare = slope_norm_ * slope_norm_ / 4;
    narrow(cost - least_ + spare + error_ * (size_ + std::abs(cost) + spare));
    return true;
  }

 private:
  [[nodiscard]] double square(std::int32_t i) const { return model_.sense() * model_.square(i); }
  [[nodiscard]] double slope(std::int32_t i) const { return model_.sense() * model_.linear()[i]; }
  [[nodiscard]] Range range(std::int32_t i) const { return {bounds_[i].lower, bounds_[i].upper}; }
  [[nodiscard]] bool is_convex(std::int32_t i) const {
    return is_unbounded(bounds_[i]) && square(i) > 0;
  }

  void add(double least) {
    least_ += least;
    size_ += std::abs(least);
  }

  void add_other(std::int32_t i) {
    add(range(i).times(slope(i)).least);
    add(Factor{i, 2}.over(bounds_[i]).times(square(i)).least);
    model_.couplings().for_row(i, [&](std::int32_t j, double value) {
      if (j < i && !is_convex(j)) add(range(i).times(range(j)).times(model_.sense() * value).least);
    });
    const double cheap_end = slope(i) > 0 ? bounds_[i].lower : bounds_[i].upper;
    centre_[i] = slope(i) != 0 && std::isfinite(cheap_end) ? cheap_end : 0;
  }

  /// Returns the connected component of convex variables around `first`, and sets their place_.
  std::vector<std::int32_t> component_of(std::int32_t first) {
    std::vector<std::int32_t> members{first};
    place_[first] = 0;
    for (std::size_t next = 0; next < members.size(); ++next) {
      model_.couplings().for_row(members[next], [&](std::int32_t j, double value) {
        if (value == 0 || !is_convex(j) || place_[j] >= 0) return;
        place_[j] = static_cast<std::int32_t>(members.size());
        members.push_back(j);
      });
    }
    return members;
  }

  /// Adds x'Ax + b'x, where b is only known to a range, as it depends on the other variables.
  bool add_convex(const std::vector<std::int32_t>& members) {
    constexpr std::size_t kLargest = 1500;  // This size takes about a second to invert.
    const std::size_t k = members.size();
    if (k > kLargest) return false;
    std::vector<double> inverse(k * k);
    std::vector<Range> b(k);
    for (std::size_t p = 0; p < k; ++p) {
      inverse[p * k + p] = square(members[p]);
      b[p] = {slope(members[p]), slope(members[p])};
      model_.couplings().for_row(members[p], [&](std::int32_t j, double value) {
        if (value == 0) return;
        if (is_convex(j)) {
          inverse[p * k + place_[j]] = model_.sense() * value / 2;
        } else {
          b[p] += range(j).times(model_.sense() * value);
        }
      });
    }
    if (!invert_definite(inverse, k)) return false;

    const auto middle = [&](std::size_t p) { return std::midpoint(b[p].least, b[p].most); };
    // This is at least the condition number of A with a unit diagonal, divided by k.
    double condition = 0;
    for (std::size_t p = 0; p < k; ++p) {
      const std::int32_t i = members[p];
      for (std::size_t q = 0; q < k; ++q) centre_[i] -= inverse[p * k + q] * middle(q) / 2;
      reach_[i] = std::sqrt(inverse[p * k + p]);
      condition += square(i) * inverse[p * k + p];
      const double radius = (b[p].most - b[p].least) / 2;
      add(middle(p) * centre_[i] / 2);
      add(-radius * std::abs(centre_[i]));
      slope_norm_ += radius * reach_[i];
    }
    error_ = std::max(error_, 0x1p-46 * condition * static_cast<double>(k));
    return true;
  }

  /// `room` is how far the feasible solution's cost lies above the least possible.
  void narrow(double room) {
    const double most_t = (1 + error_) * (slope_norm_ / 2 + std::sqrt(room));
    for (std::int32_t i = 0; i < model_.size(); ++i) {
      Bounds& own = bounds_[i];
      Range allowed = range(i);
      if (place_[i] >= 0) {
        allowed = {centre_[i] - most_t * reach_[i], centre_[i] + most_t * reach_[i]};
      } else if (slope(i) > 0) {
        allowed.most = own.lower + room / slope(i);
      } else if (slope(i) < 0) {
        allowed.least = own.upper + room / slope(i);
      }
      if (!(allowed.size() < kLargestExact)) continue;
      // Rounding outward covers the last operations' error.
      if (std::isinf(own.lower)) own.lower = std::floor(allowed.least);
      if (std::isinf(own.upper)) own.upper = std::ceil(allowed.most);
    }
  }

  const Model& model_;
  std::vector<Bounds>& bounds_;
  /// Holds the minimiser of the convex part, and for any other variable a value to try first.
  std::vector<double> centre_;
  std::vector<double> reach_;
  /// Holds a convex variable's place in its component, and -1 for any other.
  std::vector<std::int32_t> place_;
  double least_ = 0;
  double slope_norm_ = 0;
  /// size_ sums the magnitudes added to least_, and error_ is the share of it that may be rounding.
  double size_ = 0;
  double error_ = 0x1p-50 * static_cast<double>(model_.nonzeros() + model_.size() + 16 +
                                                std::ssize(model_.products()));
};

}  // namespace

bool apply_objective_cutoff(const Model& model, std::vector<Bounds>& bounds) {
  return Cutoff(model, bounds).apply();
}

}  // namespace quboswarm
