#pragma once

#include <string>
#include <vector>

#include "prepare/lift/penalty.hpp"

namespace quboswarm {

/// Names the rows, and the integers. Empty if there is nothing to speak of.
std::string describe(const Residual& cost, const std::vector<Penalty>& rows,
                     const std::vector<int>& memberships);

}  // namespace quboswarm
