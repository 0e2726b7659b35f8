#pragma once

#include "prepare/step.hpp"
#include "run/run.hpp"

namespace quboswarm {

/// Offers the best solutions of a small problem with rows, integers or products, or its least
/// violating ones. Unless stopped, it marks the answer optimal or the run infeasible.
void exhaust(Run& run, const Derived& problem);

}  // namespace quboswarm
