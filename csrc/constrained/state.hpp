#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/index_set.hpp"
#include "constrained/formulation.hpp"
#include "constrained/kernel_interface.hpp"
#include "constrained/product_state.hpp"
#include "worker/work.hpp"

namespace quboswarm {

/// This is the current solution of a constrained search, with its fields and row activities. It
/// keeps the k best solutions that note() has seen, and counts its work.
class State {
 public:
  struct Kept {
    Score score;
    std::vector<double> x;
  };

  State(const ConstrainedFormulation& formulation, std::int32_t wanted);

  /// Clears the kept solutions and the work.
  void reset();
  /// Moves to `at` and recomputes everything, which clears accumulated rounding. The
  /// Lagrangian `equality_terms` may be empty, and are added to the fields but not to the cost.
  void place(const std::vector<double>& at, const std::vector<double>& equality_terms);
  void move(std::int32_t i, double step) {
    if (!formulation_.products.empty()) move_products(i, step);
    move_terms(i, step);
  }

  /// Calls push(row, amount) with what a step adds to each nonlinear row and to the cost's powers.
  template <class Push>
  void for_partials(std::int32_t i, double step, Push push) const {
    const auto partials = formulation_.products.partials_of(i);
    double amount = 0;
    for (const ProductTable::Partial& partial : partials) {
      const Factor power{i, partial.power};
      amount +=
          field[formulation_.products.slot_of(partial)] * (power.at(x[i] + step) - power.at(x[i]));
      if (&partial == &partials.back() || (&partial)[1].row != partial.row)
        push(partial.row, std::exchange(amount, 0));
    }
  }
  /// Calls push(row, amount) with what several steps add jointly, beyond their separate sums.
  template <class Push>
  void for_overlaps(std::span<const Term> steps, Push push) {
    products_.for_overlaps(steps, x, push);
    for (const Term& step : steps.subspan(1)) work += 2 * formulation_.products.reach[step.index];
  }

  /// Throws std::logic_error unless the activities, cost and fields equal a fresh computation.
  void check() const;

  [[nodiscard]] bool feasible() const { return violated_.members().empty(); }
  [[nodiscard]] const std::vector<std::int32_t>& violated() const { return violated_.members(); }
  /// Returns the violated soft rows, except those with squared penalties.
  [[nodiscard]] const std::vector<std::int32_t>& violated_soft() const {
    return violated_soft_.members();
  }

  /// Keeps the current solution if it is among the k best. Returns whether it is the best.
  bool note() {
    const Score score{feasible() ? 0 : std::max(violation_, kLeastViolation),
                      cost + formulation_.precision};
    return score < cutoff_ && keep({score.violation, cost});
  }
  /// Returns the kept solutions, best first. There is at least one after the first note().
  [[nodiscard]] const std::vector<Kept>& kept() const { return kept_; }

  std::vector<double> x;
  /// A field is the cost's slope along a variable, without its powers and the soft rows. The slopes
  /// of the product table's partials follow the fields.
  Buffer<double> field;
  std::vector<double> activities;
  double cost = 0;
  Work work = 0;

 private:
  static constexpr double kLeastViolation = 1e-300;

  bool keep(Score score);
  void place_products();
  /// Updates all but the products, whose share of the delta is already in the field.
  void move_terms(std::int32_t i, double step);
  void move_products(std::int32_t i, double step);
  void set_sum(std::int32_t row, double sum);

  const ConstrainedFormulation& formulation_;
  const cpu::RowKernels& kernels_ = cpu::kernels_for<cpu::RowKernels>();
  std::size_t wanted_;
  ProductState products_;
  std::vector<double> equality_terms_;
  IndexSet violated_, violated_soft_;
  double violation_ = 0;
  std::vector<Kept> kept_;
  Score cutoff_;
  /// These variables may differ from the best solution, so a new best copies only them.
  IndexSet moved_;
};

}  // namespace quboswarm
