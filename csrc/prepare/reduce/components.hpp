#pragma once

#include "prepare/reduce/spin_graph.hpp"

namespace quboswarm {

/// Fixes each connected component that is thin, or whose terms can all have their way, at an
/// optimum. Returns how many are left.
std::int32_t solve_components(SpinGraph& graph);

}  // namespace quboswarm
