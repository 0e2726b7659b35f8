#pragma once

#include <cstdint>

#include "mopso/backend.hpp"
#include "mopso/box_objective.hpp"

namespace quboswarm {

/// The swarm with leaders="crowded".
Front search_crowded(const BoxObjective& objective, SwarmShape shape, std::int64_t iterations,
                     int threads);

}  // namespace quboswarm
