// Products of variables are the terms of a polynomial, in an objective or in a row.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "base/exact_sum.hpp"
#include "base/stop.hpp"
#include "quboswarm/problem.hpp"

namespace quboswarm {

inline bool is_bit(const Bounds& bounds) {
  return bounds.lower >= 0 && bounds.upper <= 1 && !bounds.spin && !bounds.continuous;
}
inline bool is_unbounded(const Bounds& bounds) { return std::isinf(bounds.upper - bounds.lower); }

struct Range {
  double least = 0;
  double most = 0;

  [[nodiscard]] double size() const { return std::max(-least, most); }
  [[nodiscard]] Range times(Range other) const;
  [[nodiscard]] Range times(double factor) const { return times({factor, factor}); }
  Range& operator+=(Range other) { return *this = {least + other.least, most + other.most}; }
};

/// Stands for base + scale * x^power, so a negated bit or a spin held as a bit needs no expansion.
struct Factor {
  std::int32_t index;
  /// This exceeds 1 only for a variable with more than two values. Its base is then 0, and its
  /// scale 1.
  std::int32_t power = 1;
  double base = 0;
  double scale = 1;

  [[nodiscard]] double at(double x) const {
    double raised = x;
    for (std::int32_t k = 1; k < power; ++k) raised *= x;
    return base + scale * raised;
  }
  [[nodiscard]] double slope_at(double x) const { return power * scale * std::pow(x, power - 1); }
  /// Multiplies `value` by at(x), with no rounding.
  void multiply(ExactSum& value, double x) const {
    for (std::int32_t k = 0; k < power; ++k) value.scale(base + scale * x);
  }
  /// Returns the factor's range within `bounds`, which may be infinite.
  [[nodiscard]] Range over(const Bounds& bounds) const;
  auto operator<=>(const Factor&) const = default;
};

struct Product {
  double weight;
  std::vector<Factor> factors;

  [[nodiscard]] std::int64_t degree() const;
  [[nodiscard]] double factors_at(std::span<const double> x) const;
  [[nodiscard]] double at(std::span<const double> x) const { return weight * factors_at(x); }
  /// Returns the derivative by the variable of factor k.
  [[nodiscard]] double slope_at(std::size_t k, std::span<const double> x) const;
  void add_to(ExactSum& sum, std::span<const double> x) const;
  /// Returns the range without the weight. `bounds[i]` gives the bounds of variable i.
  template <class Box>
  [[nodiscard]] Range factors_over(const Box& bounds) const {
    Range range{1, 1};
    for (const Factor& factor : factors) range = range.times(factor.over(bounds[factor.index]));
    return range;
  }
  template <class Box>
  [[nodiscard]] Range over(const Box& bounds) const {
    return factors_over(bounds).times(weight);
  }

  bool operator==(const Product&) const = default;
};

/// In a model, each product has its variables once and in order, and no two have the same factors.
using Products = std::vector<Product>;

std::size_t count_factors(const Products& products);

/// Brings `products` into that form, using x^2 = x for a bit and s^2 = 1 for a spin. Removes and
/// returns those of degree at most `low_degree`.
Products tidy(Products& products, const std::vector<Bounds>& bounds, std::int64_t low_degree,
              Checkpoint& checkpoint);

}  // namespace quboswarm
