#pragma once

#include <optional>

#include "model/model.hpp"

namespace quboswarm {

/// The cost of a solution in which every term has its way and no soft row is broken, as in a
/// formula that is satisfied. None is better. The model must not be a cut. Nothing if rounding
/// hides it.
std::optional<double> floor_of(const Model& model, Checkpoint& checkpoint);

}  // namespace quboswarm
