// The view of a problem as a cost under rows, over bits and integers, in float64.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/memory.hpp"
#include "model/matrix.hpp"
#include "model/rows.hpp"
#include "prepare/conflicts.hpp"
#include "prepare/groups.hpp"
#include "prepare/product_table.hpp"
#include "prepare/relaxed.hpp"
#include "prepare/route.hpp"
#include "prepare/step.hpp"

namespace quboswarm {

struct RowView {
  /// Arrays over the variables are padded to a multiple of this.
  static constexpr std::int32_t kBlock = 32;

  struct Row : Limits {
    /// No move of one variable changes its sum by more.
    double reach = 0;
    /// What a unit of it is worth in the cost, roughly.
    double price = 1;
    /// If its variables lie close together: its coefficients from `first` on, with the zeros.
    Buffer<double> stretch{};
    std::int32_t first = 0;
    /// A soft row over the same terms, which counts in the cost but steers no move: within this
    /// row's limits it is small, and beyond them it would be a wall.
    std::optional<Limits> inner{};
    /// If it has products: its variables. It then has no terms, and is all in the product table.
    std::vector<std::int32_t> bent_by{};
  };

  /// `derived` must come from restrict_to(). May throw Interrupted.
  RowView(Derived derived, Checkpoint& checkpoint);

  [[nodiscard]] bool is_bit(std::int32_t i) const { return upper[i] - lower[i] == 1; }
  [[nodiscard]] std::vector<double> enter(const Scored& solution) const;
  [[nodiscard]] Scored restore(const std::vector<double>& x) const;

  Derived problem;
  std::int32_t n;
  std::size_t stride;
  std::vector<double> lower, upper;
  bool has_integers = false;

  // The cost is constant + the sums of linear x, squares x^2, couplings x x, its products and the
  // soft rows.
  double constant;
  Buffer<double> linear;
  std::vector<double> squares;
  Matrix<double> couplings;
  /// The size of a typical variable's step in the cost; 1 if nothing costs anything.
  double typical_gain = 1;
  /// Smaller differences of cost may be rounding.
  double precision = 0;

  /// Their limits are widened by their tolerance.
  std::vector<Row> rows;
  TermLists terms;
  TermLists columns;
  ProductTable products;
  Groups groups;
  std::optional<Route> route;
  std::optional<Conflicts> conflicts;
  /// Whether there are rows, all hard and straight, and the cost is linear and not constant.
  bool is_linear = false;
  mutable Relaxations relaxations;
};

}  // namespace quboswarm
