#pragma once

#include <vector>

#include "prepare/step.hpp"

namespace quboswarm {

/// The problem within these finite bounds. A variable with one value goes, one with two becomes a
/// bit, and a row that can't be broken goes. If only bits and pairs are left, the result is a plain
/// model.
Derived restrict_to(Derived problem, const std::vector<Bounds>& bounds, Checkpoint& checkpoint);

}  // namespace quboswarm
