// What the bindings need of solve() beyond the public API.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "quboswarm/solve.hpp"

namespace quboswarm {

/// What Options::method may be.
std::vector<std::string_view> methods();

/// solve() with these parts of the default search left out: movers, "follow", "merge", "polish",
/// "lift" or "reduce". Warnings about the answer are left to the caller, who knows the rows' names.
Result solve_without(const Problem& problem, const Options& options,
                     std::vector<std::string> parts);

}  // namespace quboswarm
