#pragma once

#include <vector>

#include "prepare/lift/penalty.hpp"
#include "prepare/lift/traits.hpp"

namespace quboswarm {

/// From this size on, a clique is seldom an accident.
inline constexpr std::size_t kLongRow = 6;

/// Any graph has cliques. Puts back those that leave as much behind as they took, which in turn
/// crowds their neighbours.
void drop_accidents(Residual& cost, std::vector<Penalty>& rows, Traits traits);

}  // namespace quboswarm
