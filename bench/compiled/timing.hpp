#pragma once

#include <algorithm>
#include <limits>

#include "base/stop.hpp"

namespace quboswarm::bench {

/// The least seconds that `work` took over repeats: noise on a shared machine only adds time.
template <class Work>
double best_seconds(Work work, double budget = 0.1) {
  work();
  double best = std::numeric_limits<double>::infinity();
  const Stop clock;
  for (double before = 0; before < budget;) {
    work();
    const double after = clock.seconds();
    best = std::min(best, after - before);
    before = after;
  }
  return best;
}

}  // namespace quboswarm::bench
