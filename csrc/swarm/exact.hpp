#pragma once

#include "prepare/step.hpp"
#include "run/run.hpp"

namespace quboswarm {

/// How much to search before solve_exactly(), if that takes a while. A target or a time limit may
/// then end the run with a good answer.
Work search_before_proof(const Model& model);

/// Solves a problem that has no couplings and no rows, or for the default method, few solutions.
/// Unless stopped, it marks the answer optimal or the run infeasible. False for any other problem.
bool solve_exactly(Run& run, const Derived& problem);

}  // namespace quboswarm
