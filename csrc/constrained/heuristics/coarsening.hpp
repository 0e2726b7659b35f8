#pragma once

#include <optional>

#include "base/random.hpp"
#include "constrained/formulation.hpp"

namespace quboswarm {

/// Returns whether most of a sample of the one-hot groups attract another, case by case.
bool groups_attract(const ConstrainedFormulation& formulation);

/// Counts the one-hot groups and the bits that are in none.
std::int32_t count_decisions(const ConstrainedFormulation& formulation);

/// Contracts pairs of bits or of one-hot groups, by heavy-edge matching (Karypis and Kumar, 1998).
/// They must agree in `keeping` unless that is empty. Other rows are relaxed by half of their
/// largest term. Returns nothing if the problem would hardly shrink. It must be binary. May throw
/// Interrupted.
std::optional<Presolved> coarsen(const ConstrainedFormulation& formulation, const Solution& keeping,
                                 Random& random, Checkpoint& checkpoint);

}  // namespace quboswarm
