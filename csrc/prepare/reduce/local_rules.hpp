#pragma once

#include "prepare/reduce/spin_graph.hpp"

namespace quboswarm {

/// Removes spins for as long as a rule applies, or until that takes too long. A spin follows a term
/// that outweighs all its others. One with at most three terms becomes terms among their ends.
void apply_local_rules(SpinGraph& graph);

}  // namespace quboswarm
