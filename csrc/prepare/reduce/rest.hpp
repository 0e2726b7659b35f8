#pragma once

#include "prepare/reduce/spin_graph.hpp"
#include "prepare/step.hpp"

namespace quboswarm {

/// Goes on from `problem` to what is left of its graph, and takes the removals for the way back.
Derived rest_of(Derived problem, SpinGraph& graph);

}  // namespace quboswarm
