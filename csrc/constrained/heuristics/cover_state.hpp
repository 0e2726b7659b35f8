#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/index_set.hpp"
#include "constrained/formulation.hpp"
#include "worker/work.hpp"

namespace quboswarm {

/// Returns whether the variables are bits, the cost is linear, and each row only counts literals.
bool is_covering(const ConstrainedFormulation& formulation);

/// This is a solution of a covering problem, in which each clause needs a number of true literals.
/// Variables are complemented so that no cost is negative. A row with two limits is two clauses,
/// and a soft clause has one more variable, which satisfies it at its cost.
class CoverState {
 public:
  /// The formulation must be covering. The state adds what it does to `work`.
  CoverState(const ConstrainedFormulation& formulation, Work& work);

  /// Moves to `x` of the formulation, or to the cheapest point if it is empty. Weights become 1.
  void place(const std::vector<double>& x);
  void flip(std::int32_t i);
  /// Adds 1 to the weight of each violated clause.
  void raise_weights();
  /// Throws std::logic_error unless the scores equal a fresh computation.
  void check() const;
  /// Returns the formulation's solution for these values of `on`.
  [[nodiscard]] std::vector<double> solution(const Bits& values) const;

  /// A literal is twice its variable, plus the value that makes it true.
  [[nodiscard]] std::span<const std::int32_t> literals_of(std::int32_t clause) const {
    return std::span(literals_).subspan(starts_[clause], starts_[clause + 1] - starts_[clause]);
  }
  [[nodiscard]] bool is_true(std::int32_t literal) const { return on[literal / 2] == literal % 2; }
  [[nodiscard]] const std::vector<std::int32_t>& violated() const { return violated_.members(); }
  /// Returns the variables that are on and have a cost.
  [[nodiscard]] const std::vector<std::int32_t>& paid() const { return paid_.members(); }

  struct Variable {
    /// A flip would lower the weighted violation by this much.
    double score = 0;
    double cost = 0;
    std::int64_t flipped_at = 0;
  };

  std::vector<Variable> variables;
  Bits on;
  double cost = 0;
  std::int64_t flips = 0;

 private:
  struct Clause {
    /// This is how many more literals are true than it needs.
    std::int32_t spare = 0;
    /// This is the exclusive or of the true literals, which names one that is alone.
    std::int32_t witness = 0;
    std::int32_t needs = 0;
    float weight = 1;
  };

  void add_clause(std::int32_t row, double sign, double limit);
  /// Calls add(i, amount) with what the clause gives to each score for each unit of weight.
  template <class Add>
  void for_scores(std::int32_t clause, Add add) const;
  void add_to_scores(std::int32_t clause, bool of_true, double amount);

  const ConstrainedFormulation& formulation_;
  Work& work_;
  Bits is_complemented_;
  double constant_;
  std::vector<Clause> clauses_;
  std::vector<std::int32_t> literals_;
  std::vector<std::size_t> starts_{0};
  /// These list the clauses of each literal.
  std::vector<std::int32_t> occurrences_;
  std::vector<std::size_t> occurrence_starts_;
  IndexSet violated_{0}, paid_{0};
};

}  // namespace quboswarm
