// Holds the constraints, and the one definition of when they are satisfied.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "model/products.hpp"
#include "model/solution.hpp"
#include "quboswarm/problem.hpp"

namespace quboswarm {

/// MIP solvers use this absolute feasibility tolerance, for constraints and for bounds.
inline constexpr double kFeasibilityTolerance = 1e-6;

struct Term {
  std::int32_t index;
  double value;

  bool operator==(const Term&) const = default;
};

/// Returns the largest magnitude of a value, or 0 if there are no terms.
inline double heaviest_of(std::span<const Term> terms) {
  double most = 0;
  for (const Term& term : terms) most = std::max(most, std::abs(term.value));
  return most;
}

/// Stores lists of terms contiguously.
class TermLists {
 public:
  [[nodiscard]] std::int32_t size() const { return static_cast<std::int32_t>(starts_.size() - 1); }
  [[nodiscard]] std::size_t entries() const { return terms_.size(); }
  [[nodiscard]] std::span<const Term> operator[](std::int32_t k) const {
    return {terms_.data() + starts_[k], terms_.data() + starts_[k + 1]};
  }

  void add(std::span<const Term> list);
  void clear() {
    starts_.resize(1);
    terms_.clear();
  }
  /// Returns the lists that hold each index below `indices`.
  [[nodiscard]] TermLists transposed(std::int32_t indices) const;

 private:
  std::vector<std::size_t> starts_{0};
  std::vector<Term> terms_;
};

/// Holds all of a row but its terms. Constraint documents the first four members.
struct Limits {
  double lower;
  double upper;
  double soft_weight = 0;
  bool squared = false;
  /// This is set if all the row's numbers and variables are integers. It then has no tolerance.
  bool integral = false;
  /// The row still holds when violated by this much, beyond the rounding of its data.
  double tolerance = 0;
  /// A plain float64 sum that misses the limits by more than this proves a violation.
  double margin = 0;
  /// If 1 or 2, the row is a special ordered set of that type, and has no limits. Its coefficients
  /// give the order of its members.
  std::int8_t sos = 0;

  [[nodiscard]] bool soft() const { return soft_weight > 0; }
  [[nodiscard]] bool is_curved() const { return soft() && squared; }
  [[nodiscard]] double excess(double sum) const {
    return sum > upper ? sum - upper : sum < lower ? lower - sum : 0;
  }
  [[nodiscard]] double soft_cost(double amount) const {
    return soft_weight * amount * (squared ? amount : 1);
  }
  /// Adds the least that the row can add to a score, where its sum lies in this range.
  void add_least(Score& score, Range sum) const {
    const double amount = std::max(std::max(sum.least - upper, lower - sum.most) - margin, 0.0);
    score.violation += soft() ? 0 : amount;
    score.cost += soft_cost(amount);
  }
  /// Returns the tolerance plus the data's rounding, for terms whose magnitudes sum to `size`.
  [[nodiscard]] double tolerance_at(double size) const {
    return integral ? 0 : tolerance + 0x1p-51 * size;
  }
  /// Returns tolerance_at(size) plus the rounding error of a plain sum of `count` terms.
  [[nodiscard]] double margin_for(double size, std::size_t count) const;
};

struct Rows {
  /// Each row's terms are sorted by variable, and none is zero.
  TermLists terms;
  std::vector<Limits> limits;
  /// Holds the products of each row that has any.
  std::map<std::int32_t, Products> nonlinear;

  [[nodiscard]] std::int32_t size() const { return terms.size(); }
  [[nodiscard]] const Products& products(std::int32_t row) const;
  /// Returns whether any hard row is so small in scale that it has less than the usual tolerance.
  [[nodiscard]] bool any_tiny() const;
  [[nodiscard]] bool any_set() const { return std::ranges::any_of(limits, &Limits::sos); }
  /// Returns the variables of a special ordered set, in its order.
  [[nodiscard]] std::vector<std::int32_t> members(std::int32_t row) const;
  /// Returns the variables of each row's terms and products. Some may repeat.
  [[nodiscard]] TermLists variables() const;
  /// These count terms and factors.
  [[nodiscard]] std::size_t length(std::int32_t row) const;
  [[nodiscard]] std::size_t entries() const;
  void add(std::span<const Term> row, const Limits& row_limits, Products row_products = {}) {
    if (!row_products.empty()) nonlinear[size()] = std::move(row_products);
    terms.add(row);
    limits.push_back(row_limits);
  }
  /// Returns the plain float64 sum of a row's terms and products.
  [[nodiscard]] double activity(std::int32_t row, std::span<const double> x) const;
  /// Returns the violation of a row at `x`, or 0 within tolerance. Nothing is lost to rounding.
  [[nodiscard]] double violation(std::int32_t row, std::span<const double> x) const;
};

/// Returns where the `width` neighbours among `members` start whose magnitudes have the largest
/// sum.
std::size_t heaviest_window(std::span<const std::int32_t> members, std::size_t width,
                            std::span<const double> x);

}  // namespace quboswarm
