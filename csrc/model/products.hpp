// Products of variables: the terms of a polynomial, in an objective or in a row.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "base/exact_sum.hpp"
#include "quboswarm/problem.hpp"

namespace quboswarm {

struct Range {
  double least = 0;
  double most = 0;

  [[nodiscard]] double size() const { return std::max(-least, most); }
  [[nodiscard]] Range times(Range other) const;
  [[nodiscard]] Range times(double factor) const { return times({factor, factor}); }
  Range& operator+=(Range other) { return *this = {least + other.least, most + other.most}; }
};

/// base + scale * x^power. So a negated bit, or a spin that is held as a bit, needs no expanding.
struct Factor {
  std::int32_t index;
  /// Above 1 only for an integer, whose base is 0 and scale 1.
  std::int32_t power = 1;
  double base = 0;
  double scale = 1;

  [[nodiscard]] double at(double x) const {
    double raised = x;
    for (std::int32_t k = 1; k < power; ++k) raised *= x;
    return base + scale * raised;
  }
  /// By at(x), with no rounding.
  void multiply(ExactSum& value, double x) const {
    for (std::int32_t k = 0; k < power; ++k) value.scale(base + scale * x);
  }
  /// The bounds may be infinite.
  [[nodiscard]] Range over(const Bounds& bounds) const;
  auto operator<=>(const Factor&) const = default;
};

struct Product {
  double weight;
  std::vector<Factor> factors;

  [[nodiscard]] std::int64_t degree() const;
  [[nodiscard]] double factors_at(std::span<const std::int64_t> x) const;
  [[nodiscard]] double at(std::span<const std::int64_t> x) const { return weight * factors_at(x); }
  void add_to(ExactSum& sum, std::span<const std::int64_t> x) const;
  /// Of the factors alone. `bounds[i]` gives those of variable i.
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
};

/// In a model, each has its variables once and in order, and no two have the same factors.
using Products = std::vector<Product>;

std::size_t count_factors(const Products& products);

/// Brings `products` into that form, by the algebra of the variables' domains: a bit is its own
/// square, and a spin's is 1. Takes out and returns those up to this degree.
Products tidy(Products& products, const std::vector<Bounds>& bounds, std::int64_t low_degree);

}  // namespace quboswarm
