#pragma once

#include "prepare/step.hpp"

namespace quboswarm {

/// Variables that only take up the slack of one equality go, and the equality becomes a range.
/// They may be bits of weight 1, 2, 4, ... or integers, and may cost in proportion to their
/// weights. One integer whose square costs goes too, and leaves a soft row. One of the ways to make
/// up each amount is kept. `problem` must come from restrict_to().
Derived absorb_slack(Derived problem, Checkpoint& checkpoint);

}  // namespace quboswarm
