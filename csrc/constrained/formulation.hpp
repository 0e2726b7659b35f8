// The constrained formulation minimises a float64 cost over bits and integers, subject to rows.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/memory.hpp"
#include "constrained/product_table.hpp"
#include "constrained/relaxation.hpp"
#include "constrained/structure.hpp"
#include "model/matrix.hpp"
#include "model/postsolve.hpp"
#include "model/rows.hpp"

namespace quboswarm {

struct ConstrainedFormulation {
  struct Row : Limits {
    /// No move of one variable changes the row's activity by more than this.
    double reach = 0;
    /// This estimates what one unit of activity is worth in the cost.
    double price = 1;
    /// A dense row also stores its coefficients here, from `first` on and including the zeros.
    Buffer<double> dense_terms{};
    std::int32_t first = 0;
    /// This soft row has the same terms. It counts in the cost but guides no move, since it is
    /// small within the hard limits and would be a barrier beyond them.
    std::optional<Limits> inner{};
    /// A nonlinear row lists its variables here. All of its terms are in the product table.
    std::vector<std::int32_t> nonlinear_in{};
  };

  /// `derived` must come from restrict_to(). May throw Interrupted.
  ConstrainedFormulation(Presolved derived, Checkpoint& checkpoint);

  [[nodiscard]] bool is_bit(std::int32_t i) const { return upper[i] - lower[i] == 1; }

  /// Its variables are then places, and it has no coefficients or rows of its own.
  [[nodiscard]] bool is_permutation() const { return problem.model->permutation() != nullptr; }

  /// Returns how far rounding may have moved a cost that is updated step by step, for checks.
  [[nodiscard]] double drift() const {
    return 1e4 * (problem.user->rounding() + problem.model->rounding());
  }

  Presolved problem;
  std::int32_t n;
  std::size_t stride;
  std::vector<double> lower, upper;
  bool has_integers = false;

  // The cost sums the constant, linear x, squares x^2, couplings x x, products and soft rows.
  double constant;
  Buffer<double> linear;
  std::vector<double> squares;
  Matrix<double> couplings;
  /// This is the size of a typical variable's delta, or 1 if the cost is constant.
  double typical_delta = 1;
  /// Smaller differences of cost may be rounding.
  double precision = 0;

  /// The rows' limits include their tolerance.
  std::vector<Row> rows;
  TermLists terms;
  TermLists columns;
  ProductTable products;
  Groups groups;
  std::optional<Route> route;
  std::optional<ConflictGraph> conflicts;
  /// This is set if rows exist, all hard and linear, and the cost is linear and not constant.
  bool is_linear = false;
  mutable Relaxations relaxations;
};

}  // namespace quboswarm
