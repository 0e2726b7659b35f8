#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "quboswarm/problem.hpp"

namespace quboswarm {

/// This is a quadratic assignment in the form of Koopmans and Beckmann. Variable i is the place of
/// item i, and no two may be equal. It takes two matrices, where a bit for each item and place
/// would take their Kronecker product.
struct Permutation {
  /// Throws std::invalid_argument unless the matrices are n by n, and no sum can overflow.
  Permutation(std::int32_t n, std::vector<double> flows, std::vector<double> distances);

  /// In a tour, each place is at distance 1 from the one before it, and at 0 from all others.
  [[nodiscard]] bool is_tour() const { return distances.empty(); }
  /// Returns the sum of flows[i][j] * distances[x[i]][x[j]], with each product rounded.
  [[nodiscard]] double objective(std::span<const double> x) const;
  /// Constraint n + p gives place p one item. The first n give each item a place, and always hold.
  [[nodiscard]] std::vector<Violation> violations(std::span<const double> x) const;

  std::int32_t n;
  std::vector<double> flows, distances;
  /// This bounds the sum of the absolute values of the objective's terms.
  double magnitude = 0;
  bool is_integral;
};

}  // namespace quboswarm
