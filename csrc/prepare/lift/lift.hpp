// Reads the constraints back from a matrix that holds them as penalties.
//
// Where the rows hold, what is left equals the matrix exactly, whether or not they are the user's.
// So a wrong guess can hide solutions from this view, but never misprices one.
#pragma once

#include <optional>
#include <string>

#include "prepare/step.hpp"

namespace quboswarm {

struct Lifted {
  /// In the variables that the rows speak of.
  Derived problem;
  /// What is searched: a cost under the rows, within the bounds that they leave, or a polynomial.
  Derived narrowed;
  /// The rows as the user is likely to have meant them, over the variables of `problem`.
  Rows meant;
  /// For example "a 30 × 30 permutation".
  std::string description;
  /// Whether each coupling alone keeps its two bits apart, so that some minimum has no such pair.
  bool is_packing;

  /// How many rows a solution of the user's problem breaks.
  [[nodiscard]] std::int64_t broken_by(const Bits& x) const;
};

/// From a sample: whether the couplings of a plain model lean to one sign, as most penalties' do.
bool promises_rows(const Model& model);

/// For a plain model; nothing if it holds no penalties. Takes time in line with the entries, and
/// may throw Interrupted.
std::optional<Lifted> lift(const Derived& problem, Checkpoint& checkpoint);

}  // namespace quboswarm
