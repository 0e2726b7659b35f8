#pragma once

#include <vector>

#include "core/structure.hpp"

namespace quboswarm {

/// `linear` holds the model's linear costs.
std::vector<WeightedSum> find_sums(const Model& model, const std::vector<double>& linear,
                                   Checkpoint& checkpoint);

}  // namespace quboswarm
