#include "search/courses.hpp"

#include <algorithm>
#include <cmath>

namespace quboswarm {
namespace {

/// Between two values, evenly on a logarithmic scale.
double between(double low, double high, Random& random) {
  return low * std::pow(high / low, random.uniform());
}

/// A sparse grid takes its large shape slowly, and at a higher temperature than its details.
bool is_route_like(const Landscape& landscape) {
  return landscape.has_sparse() && !landscape.structure.columns.groups.empty();
}

/// Small problems cycle unless a good share of their variables is tabu, but not all may be.
std::int32_t tenure(const Landscape& landscape, Random& random) {
  const double n = landscape.n;
  const double drawn = 5 + n * between(0.003, 0.015, random);
  return static_cast<std::int32_t>(std::max(1.0, std::min(drawn, n * between(0.2, 0.6, random))));
}

/// Falls in a straight line where the range is narrow, as suits a spin glass, and ever more
/// geometrically as it widens, so that each scale of coupling gets its time.
std::vector<float> temperatures(double hot, double cold, std::int64_t sweeps, std::int32_t n) {
  // Each stage rescales the table of thresholds, which small problems would notice.
  const std::int64_t stages = std::min(sweeps, std::clamp<std::int64_t>(sweeps * n / 2048, 4, 128));
  const double power = std::min(1.0, 1.5 / std::log(hot / cold + 1e-9));
  const double top = std::pow(hot, power);
  const double bottom = std::pow(cold, power);
  std::vector<float> schedule(stages);
  for (std::int64_t k = 0; k < stages; ++k) {
    const double share = (static_cast<double>(k) + 0.5) / static_cast<double>(stages);
    schedule[k] = static_cast<float>(std::pow(std::lerp(top, bottom, share), 1 / power));
  }
  return schedule;
}

}  // namespace

Flight plan_flight(const Landscape& landscape, Mover kernel, std::int64_t steps, const Bits* start,
                   Random& random) {
  const Scales& scales = landscape.scales;
  Flight flight{.mover = kernel, .seed = random.bits(), .steps = steps, .start = start};
  if (kernel == Mover::tabu) {
    flight.tenure = tenure(landscape, random);
  } else if (kernel == Mover::anneal) {
    const double heat = start != nullptr ? between(0.5, 0.85, random) : 1;
    const double hot = std::max(heat * scales.hot, scales.cold);
    flight.temperatures = temperatures(hot, scales.cold, steps, landscape.n);
  } else if (kernel == Mover::feasible) {
    const double reach = is_route_like(landscape) ? 2 : 1;
    flight.warmth = start != nullptr ? between(0.3 * std::sqrt(reach), 0.9 * reach, random)
                                     : between(0.7, 1.4 * reach, random);
  } else {
    // A longer step would make the stiffest mode oscillate, and find nothing.
    flight.dt = static_cast<float>(between(0.85, 1.15, random) *
                                   std::min(0.9, 1.3 / std::sqrt(1 + scales.stiffness)));
  }
  return flight;
}

double count_flights(const Landscape& landscape, const Turn& turn, double steps, Random& random) {
  const Mover kernel = turn.kernel;
  const bool following = turn.mover == Mover::follow;
  // Past this many steps for each variable a restart tends to do more, so flights then grow slowly.
  const double tabu_steps = following ? 3 : between(3, 16, random);
  const double sweeps = landscape.has_sparse() ? 2 : 0.5;
  const double enough = (kernel == Mover::tabu ? tabu_steps : sweeps) * landscape.n;
  constexpr double kGrowth = 0.25;
  double longest = enough * std::pow(std::max(steps / enough, 1.0), kGrowth);
  // Slow cooling always ends in the widest valley, which need not be the deepest.
  if (turn.stale && kernel == Mover::anneal) {
    longest = between(1.0 / 16, 1, random) * (following ? enough / 4 : enough);
  }
  // Many short reheats, each merged in, often mend a solution better than one long one.
  constexpr double kShortest = 20;
  if (following && kernel == Mover::feasible && steps > kShortest &&
      random.uniform() < (is_route_like(landscape) ? 0.25 : 0.5)) {
    longest = between(kShortest, std::min(longest, steps), random);
  }
  return std::ceil(steps / longest);
}

double shortest_flight(const Landscape& landscape, Mover kernel) {
  return kernel == Mover::tabu ? 4 * landscape.n : 16;
}

}  // namespace quboswarm
