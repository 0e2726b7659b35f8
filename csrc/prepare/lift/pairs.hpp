// A large coupling that is in no clique forbids one of the four values of its two bits. Which one
// shows in the linear terms.
#pragma once

#include <vector>

#include "prepare/lift/penalty.hpp"

namespace quboswarm {

/// x + y <= 1, x + y >= 1 or x - y <= 0, with their limits. They are taken out of the cost as the
/// `rows` were, whose totals are fitted along the way.
std::vector<Penalty> peel_pairs(Residual& cost, std::vector<Penalty>& rows);

}  // namespace quboswarm
