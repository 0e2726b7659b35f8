#pragma once

#include "prepare/lift/lift.hpp"

namespace quboswarm {

/// Reads the polynomial back from a plain model that was reduced to pairs by Rosenberg's penalty,
/// M (a b - 2 a z - 2 b z + 3 z), which makes z the product of a and b. Each z is replaced by that
/// product, which changes no objective where the penalty holds. Nothing if few variables are such.
std::optional<Lifted> lift_products(const Derived& problem, Checkpoint& checkpoint);

}  // namespace quboswarm
