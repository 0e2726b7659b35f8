#pragma once

#include <optional>

#include "base/random.hpp"
#include "prepare/step.hpp"

namespace quboswarm {

/// Ties pairs of bits that attract each other, so that they flip as one. The rows are widened by
/// what such a flip may overshoot. If `keeping` is not empty, only bits that it gives the same
/// value are tied. Nothing if few are. `problem` must have only bits.
std::optional<Derived> coarsen(Derived problem, const Bits& keeping, Random& random);

}  // namespace quboswarm
