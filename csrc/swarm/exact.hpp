#pragma once

#include "prepare/step.hpp"
#include "run/run.hpp"

namespace quboswarm {

/// Solves a problem that has no couplings and no rows, or for the default method, few solutions.
/// Unless stopped, it marks the answer optimal or the run infeasible. False for any other problem.
bool solve_exactly(Run& run, const Derived& problem);

}  // namespace quboswarm
