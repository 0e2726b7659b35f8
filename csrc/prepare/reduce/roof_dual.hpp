// Roof duality (Hammer, Hansen and Simeone, 1984). Each spin gets a twin that stands for its
// opposite, which makes every edge attract, and so one minimum cut solves the doubled problem.
#pragma once

#include "prepare/reduce/spin_graph.hpp"

namespace quboswarm {

/// Fixes each spin that its twin agrees with in every such cut. Returns a lower bound on the
/// graph's constant and terms. If the flow takes too long, it fixes none.
Energy apply_roof_dual(SpinGraph& graph);

}  // namespace quboswarm
