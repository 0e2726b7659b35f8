// Shrinks a plain model by steps that each keep an optimum, though not every one.
#pragma once

#include "prepare/step.hpp"

namespace quboswarm {

struct Reduced {
  /// Over spins. With none left, the way back gives an optimum.
  Derived problem;
  /// No solution costs less.
  double bound;
  /// By how much rounding may have hidden a better solution. 0 for whole numbers, unless huge.
  double error;
  /// The connected parts that are left.
  std::int32_t components;
};

/// From a sample: whether many variables have few terms or a dominant one, or nearly all couplings
/// attract.
bool promises_to_shrink(const Model& model);

/// Takes time nearly in line with the entries, and may throw Interrupted.
Reduced reduce(const Derived& problem, Checkpoint& checkpoint);

}  // namespace quboswarm
