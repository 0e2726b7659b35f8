// The discrete form of the paper's pull toward a leader.
#pragma once

#include <vector>

#include "core/mover_backend.hpp"
#include "search/turn.hpp"

namespace quboswarm {

/// A place for the turn's kernel to search from: part of the way from one leader to another.
Bits follow(const Landscape& landscape, const Turn& turn, const Candidate& best, Random& random);

}  // namespace quboswarm
