#pragma once

#include <vector>

#include "prepare/lift/penalty.hpp"
#include "prepare/lift/traits.hpp"

namespace quboswarm {

/// Takes squared rows out of the cost, but for their totals. It looks at the strongest couplings
/// first, and gives up once it has looked in vain for longer than its finds have earned.
std::vector<Penalty> peel_rows(Residual& cost, Traits traits);

}  // namespace quboswarm
