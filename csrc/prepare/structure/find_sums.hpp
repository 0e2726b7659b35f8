#pragma once

#include <vector>

#include "prepare/structure/structure.hpp"

namespace quboswarm {

/// `linear` holds the model's linear costs.
std::vector<WeightedSum> find_sums(const Model& model, const std::vector<double>& linear,
                                   Checkpoint& checkpoint);

}  // namespace quboswarm
