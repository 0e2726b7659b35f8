// The discrete form of the paper's pull toward a leader.
#pragma once

#include <vector>

#include "core/mover_backend.hpp"
#include "search/archive.hpp"

namespace quboswarm {

/// A place for `kernel` to search from: part of the way from one leader to another.
Bits follow(const Landscape& landscape, const std::vector<Leader>& leaders, const Candidate& best,
            Mover kernel, Random& random);

}  // namespace quboswarm
