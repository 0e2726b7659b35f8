#pragma once

#include "prepare/step.hpp"

namespace quboswarm {

/// Reads clauses back from a polynomial over bits in which they were multiplied out, and makes them
/// soft rows: only then can a search tell which are broken. No objective changes. The problem stays
/// as it is unless that leaves far fewer terms. It must come from restrict_to().
Derived gather_clauses(Derived problem, Checkpoint& checkpoint);

}  // namespace quboswarm
