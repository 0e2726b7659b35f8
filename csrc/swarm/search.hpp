#pragma once

#include "run/run.hpp"

namespace quboswarm {

/// The default search, or one of its movers alone.
void search_swarm(Run& run);

}  // namespace quboswarm
