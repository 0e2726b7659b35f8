#pragma once

#include <optional>

#include "model/model.hpp"

namespace quboswarm {

/// A product of spins has its way at one parity, so a polynomial over spins is a linear system
/// modulo 2, on which flips make no headway. Returns a solution of that system, by elimination.
/// Nothing if there is none, if the model is of another kind, or if it would take over `seconds`.
std::optional<Bits> satisfy_parities(const Model& model, double seconds, Checkpoint& checkpoint);

}  // namespace quboswarm
