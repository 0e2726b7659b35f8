#pragma once

#include <memory>

#include "prepare/quantise.hpp"
#include "prepare/step.hpp"

namespace quboswarm {

/// Renumbers a sparse problem so that rows of one length come together: a sweep otherwise
/// mispredicts the end of nearly every row. Null if the order stays.
std::shared_ptr<const Step> sort_by_degree(AnyCoefficients& coefficients, Checkpoint& checkpoint);

}  // namespace quboswarm
