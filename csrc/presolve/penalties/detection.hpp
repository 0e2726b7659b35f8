// Penalty detection recovers the constraints that a matrix holds as penalties.
//
// Where the detected rows hold, the residual cost equals the matrix exactly, even if they are not
// the user's. So a wrong guess can hide solutions from this formulation, but never misprices one.
//
// A penalty P (a.x - b)^2 couples each pair of its variables by 2 P a[i] a[j]: a clique of rank
// one.
// 1. Bits whose couplings are in the ratio 1 : 2 : 4 become one integer.
// 2. A slack variable's couplings give its row's coefficients. Other rows are grown from a triangle
//    of strong couplings, and subtracted from Q.
// 3. A clique whose subtraction leaves as much in Q as it removes is a false match, and is put
//    back. So is one whose variables are all in groups with 16 times its weight, as that is a
//    square in the cost, such as a road's load.
// 4. A large coupling that remains becomes a row on its pair, if violating that would never pay.
// 5. The totals b are fitted to the diagonal. Where one is in doubt, both neighbouring integers are
//    allowed.
#pragma once

#include <optional>
#include <string>

#include "model/postsolve.hpp"

namespace quboswarm {

struct DetectedPenalties {
  /// This problem has the variables that the rows refer to.
  Presolved problem;
  /// The search runs on this: a cost under the rows and their implied bounds, or a polynomial.
  Presolved narrowed;
  /// Holds the rows as the user probably meant them, over the variables of `problem`.
  Rows meant;
  /// An example is "a 30 × 30 permutation".
  std::string description;
  /// This is set if each coupling alone excludes its pair of bits, so some minimum sets no pair.
  bool is_packing;

  /// Counts the rows that a solution of the user's problem violates.
  [[nodiscard]] std::int64_t broken_by(const Solution& x) const;
};

/// Returns whether a sample of a plain model's couplings leans to one sign, as most penalties do.
bool suggests_penalties(const Model& model);

/// Returns the penalties of a plain model, if it has any. It takes time linear in the entries, and
/// may throw Interrupted.
std::optional<DetectedPenalties> detect_penalties(const Presolved& problem, Checkpoint& checkpoint);

}  // namespace quboswarm
