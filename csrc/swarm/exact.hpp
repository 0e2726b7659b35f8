#pragma once

#include "run/run.hpp"

namespace quboswarm {

/// Solves a problem that has no couplings, or for the default method, few variables, and marks
/// the answer optimal. Returns false for any other problem.
bool solve_exactly(Run& run);

}  // namespace quboswarm
