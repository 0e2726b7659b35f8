#pragma once

#include <optional>

#include "base/random.hpp"
#include "prepare/lift/penalty.hpp"

namespace quboswarm {

inline constexpr std::size_t kShortSlackRow = 8;

/// A slack variable is in one row and in no product, so its couplings are that row, however many
/// others lie over the same variables. A lone bit of slack serves only short rows of ones.
std::optional<Penalty> row_of_slack(const Residual& cost, std::int32_t pivot,
                                    const std::vector<Term>& neighbours, Random& random);

}  // namespace quboswarm
