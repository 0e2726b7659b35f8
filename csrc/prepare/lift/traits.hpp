#pragma once

#include "prepare/lift/residual.hpp"

namespace quboswarm {

/// Kinds of matrix that have many cliques by accident.
struct Traits {
  /// The cost is the same for a solution and its complement, as a cut's is.
  bool mirrored;
  /// Each coupling alone keeps its two bits from both being on, as in an independent set.
  bool packing;
};

Traits traits_of(const Residual& cost);

}  // namespace quboswarm
