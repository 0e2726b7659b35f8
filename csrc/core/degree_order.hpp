#pragma once

#include <cstdint>
#include <vector>

#include "core/quantise.hpp"

namespace quboswarm {

/// Renumbers a sparse problem so that rows of one length come together: a sweep otherwise
/// mispredicts the end of nearly every row. Returns each variable's old number, or nothing if
/// the order stays.
std::vector<std::int32_t> sort_by_degree(AnyCoefficients& coefficients, Checkpoint& checkpoint);

}  // namespace quboswarm
