// The bindings need these beyond the public API.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/model.hpp"
#include "quboswarm/solve.hpp"
#include "worker/linear_solver.hpp"

namespace quboswarm {

/// Returns what Options::method may be.
std::vector<std::string_view> methods();

/// Does the work of solve(). Benchmarks may leave parts of the default search out: heuristics,
/// stages, "elites", "merge" or "polish". Warnings about the answer are left to the caller, who
/// knows the constraints' names.
Result run_solve(const Problem& problem, const Options& options, std::vector<std::string> parts,
                 MakeLinearSolver linear_solver = {});

/// Finds a front with these workers left out. The warning that it is empty is left to the caller.
ParetoFront run_pareto(const std::vector<Problem>& problems, const FrontOptions& options,
                       std::vector<std::string> workers, const Namer& variable_name,
                       MakeLinearSolver linear_solver = {});

}  // namespace quboswarm
