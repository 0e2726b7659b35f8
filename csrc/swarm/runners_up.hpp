#pragma once

#include "prepare/landscape.hpp"
#include "run/run.hpp"

namespace quboswarm {

/// Movers return local minima, but most of the k best solutions are neighbours of better ones.
/// This walks outward from those that were kept, by one flip or two, cheapest first.
void add_runners_up(Run& run, const Landscape& landscape);

/// About how long that takes.
double seconds_for_runners_up(const Run& run);

}  // namespace quboswarm
