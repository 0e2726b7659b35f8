#pragma once

#include "base/index_set.hpp"
#include "mixed/formulation.hpp"
#include "mixed/subproblem.hpp"
#include "worker/work.hpp"

namespace quboswarm {

/// Holds the integers of a mixed search, and updates what follows from them as they move.
///
/// A continuous variable is free unless its variable bounds leave it one value, as when a bit
/// switches it off. It then counts as fixed, like an integer. So a move and the subproblem after it
/// take time for the free variables alone.
class MixedState {
 public:
  explicit MixedState(const MixedFormulation& formulation);

  /// Moves to `at`, recomputes everything and forgets the multipliers.
  void place(const Solution& at);
  void set_integer(std::int32_t i, double value);

  /// Returns the present subproblem, with the last values that were kept as its start.
  Subproblem& subproblem();
  /// Keeps the values and multipliers that a solver has left in the subproblem.
  void keep();
  /// Frees the subproblem's couplings, which may be as large as the model's.
  void trim() { subproblem_.couplings = {}; }

  [[nodiscard]] double integer(std::int32_t i) const { return fixed_[i]; }
  [[nodiscard]] Solution solution() const;
  /// Returns the violated linear rows that have no free variable.
  [[nodiscard]] const std::vector<std::int32_t>& violated() const { return violated_.members(); }
  /// Returns how far such a row's sum must rise, or fall if this is negative.
  [[nodiscard]] double shortfall(std::int32_t row) const;
  /// Returns the integers that are above their lower bounds.
  [[nodiscard]] const std::vector<std::int32_t>& raised() const { return raised_.members(); }

  /// Throws std::logic_error unless the incremental state equals a fresh computation.
  void check() const;

  Work work = 0;

 private:
  void set_fixed(std::int32_t i, double value);
  void update_range(std::int32_t i);
  void update_row(std::int32_t row);
  std::int32_t place_of_row(std::int32_t row);
  /// Adds what is left of the products to the subproblem, and returns their constant.
  double add_products(const Products& products, std::int32_t row, double factor);

  const MixedFormulation& formulation_;
  /// A free variable is 0 here. The sums, fields and cost are those of these values.
  Solution fixed_;
  std::vector<double> sums_, fields_;
  double cost_ = 0;
  /// These leave out the continuous variables, so that a switch which is off gives exactly 0.
  std::vector<double> integer_sums_;
  std::vector<Range> ranges_;
  std::vector<std::int32_t> free_counts_;
  std::vector<bool> is_nonlinear_;
  IndexSet free_, violated_, raised_, stale_;
  /// A variable keeps its last value while it is switched off, to start from when it is on again.
  Solution kept_;
  std::vector<double> multipliers_;

  Subproblem subproblem_;
  std::vector<std::int32_t> places_, row_places_;
  std::vector<Term> terms_;
};

}  // namespace quboswarm
