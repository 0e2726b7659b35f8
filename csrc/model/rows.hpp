// Constraints, and the one definition of when they hold.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "model/products.hpp"
#include "quboswarm/problem.hpp"

namespace quboswarm {

struct Term {
  std::int32_t index;
  double value;
};

/// Lists of terms, one after another.
class TermLists {
 public:
  [[nodiscard]] std::int32_t size() const { return static_cast<std::int32_t>(starts_.size() - 1); }
  [[nodiscard]] std::size_t entries() const { return terms_.size(); }
  [[nodiscard]] std::span<const Term> operator[](std::int32_t k) const {
    return {terms_.data() + starts_[k], terms_.data() + starts_[k + 1]};
  }

  void add(std::span<const Term> list);
  /// For each of `indices`, the lists that hold it.
  [[nodiscard]] TermLists transposed(std::int32_t indices) const;

 private:
  std::vector<std::size_t> starts_{0};
  std::vector<Term> terms_;
};

/// A row but for its terms. Constraint says what the first four mean.
struct Limits {
  double lower;
  double upper;
  double soft_weight = 0;
  bool squared = false;
  /// Whether its numbers are all whole. It then has no tolerance.
  bool whole = false;
  /// A plain float64 sum that breaks it by more than this proves it broken.
  double margin = 0;

  [[nodiscard]] bool soft() const { return soft_weight > 0; }
  [[nodiscard]] bool is_curved() const { return soft() && squared; }
  [[nodiscard]] double excess(double sum) const {
    return sum > upper ? sum - upper : sum < lower ? lower - sum : 0;
  }
  [[nodiscard]] double soft_cost(double amount) const {
    return soft_weight * amount * (squared ? amount : 1);
  }
  /// By how much it may be broken and yet hold, where the sizes of its terms add up to `size`.
  [[nodiscard]] double tolerance(double size) const;
  /// That, and what rounding may add to a plain sum of `count` terms.
  [[nodiscard]] double margin_for(double size, std::size_t count) const;
};

struct Rows {
  /// In the order of the variables, with no zeros.
  TermLists terms;
  std::vector<Limits> limits;
  /// The products of each row that has any. Such a row is *bent*.
  std::map<std::int32_t, Products> bent;

  [[nodiscard]] std::int32_t size() const { return terms.size(); }
  [[nodiscard]] const Products& products(std::int32_t row) const;
  /// For each row, the variables of its terms and products. Some may repeat.
  [[nodiscard]] TermLists variables() const;
  /// These count terms and factors.
  [[nodiscard]] std::size_t length(std::int32_t row) const;
  [[nodiscard]] std::size_t entries() const;
  void add(std::span<const Term> row, const Limits& row_limits, Products row_products = {}) {
    if (!row_products.empty()) bent[size()] = std::move(row_products);
    terms.add(row);
    limits.push_back(row_limits);
  }
  /// By how much `x` breaks a row: 0 within its tolerance. Nothing is lost to rounding.
  [[nodiscard]] double violation(std::int32_t row, std::span<const std::int64_t> x) const;
};

}  // namespace quboswarm
