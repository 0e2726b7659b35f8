#pragma once

#include <vector>

#include "base/random.hpp"
#include "constrained/state.hpp"
#include "constrained/weights.hpp"

namespace quboswarm {

/// This builds an ejection chain beside the state, which changes only if the chain is taken. A
/// chain is complete once no hard row is more violated than it was.
class ChainBuilder {
 public:
  /// The formulation must have no products.
  ChainBuilder(const ConstrainedFormulation& formulation, State& state, const Weights& weights);

  /// Call this after State::place(). A repair counts each other row that it breaks or mends at
  /// that row's price.
  void reset();
  /// Builds a chain from a random step. Returns its delta with penalties, or infinity if it gives
  /// up. Either take() or drop() must follow.
  double build(Random& random);
  void take();
  void drop();

 private:
  struct Room {
    /// The activity may change by this much in each direction without becoming more violated.
    double least, most;
    /// The chain has changed it by this much.
    double push = 0;
    double price;

    [[nodiscard]] double excess(double amount) const {
      return std::max(std::max(least - amount, amount - most), 0.0);
    }
  };

  void measure(std::int32_t row);
  [[nodiscard]] Term first_step(Random& random) const;
  /// Returns the cheapest step that lowers this row's excess, or one of 0 if there is none.
  Term repair(std::int32_t row, Random& random);
  /// Returns the step of variable i, within its bounds, that best changes a term by `wanted`.
  [[nodiscard]] double step_toward(Term term, double wanted) const;
  double delta_of(Term step);
  void add(Term step);

  const ConstrainedFormulation& formulation_;
  State& state_;
  const Weights& weights_;
  std::vector<Room> rooms_;
  bool has_soft_rows_;

  std::vector<Term> steps_;
  /// Each variable has the sum of its steps, which all go one way.
  std::vector<double> moved_;
  /// These rows are more violated than they were.
  IndexSet violated_;
  double delta_ = 0;
};

}  // namespace quboswarm
