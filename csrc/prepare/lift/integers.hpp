// Integers that were coded in bits.
#pragma once

#include <memory>

#include "prepare/lift/residual.hpp"
#include "prepare/step.hpp"

namespace quboswarm {

/// For each variable, the bits that it stands for, the heaviest first; none if it is itself a bit,
/// or retired.
using Codes = TermLists;

/// Finds bits of weight 1, 2, 4, ... and perhaps a remainder, on whose weighted sum alone the cost
/// depends. The first of them becomes that sum, and the others retire.
Codes merge_integers(Residual& cost);

/// The step from the bits to `after`, whose variables are those that are not retired.
std::shared_ptr<const Step> coding_step(const Residual& cost, Codes codes,
                                        std::shared_ptr<const Model> after);

}  // namespace quboswarm
