#pragma once

#include "constrained/formulation.hpp"

namespace quboswarm {

/// Converts set packing to a QUBO with the smallest penalties that keep the optimum: a conflict
/// costs the lesser value of its two variables, so swapping equal ones meets no barrier. Postsolve
/// turns off the lesser of each conflict. No row may require a variable to be on.
Presolved soften(const ConstrainedFormulation& formulation, const ConflictGraph& graph);

}  // namespace quboswarm
