#pragma once

#include "prepare/structure/residual.hpp"
#include "prepare/structure/structure.hpp"

namespace quboswarm {

/// Finds disjoint groups. If `crossed` has groups, the couplings inside those are ignored, and
/// only its variables are looked at.
Family find_groups(const Residual& costs, const Family& crossed);

}  // namespace quboswarm
