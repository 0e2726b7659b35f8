#include "mover_rates.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "prepare/scales.hpp"
#include "prepare/steering.hpp"
#include "quboswarm/instances.hpp"
#include "timing.hpp"

namespace quboswarm::bench {
namespace {

/// A cut of a random graph with weights of 1 and -1. With every edge, it is of the kind of K2000.
Problem random_cut(std::int32_t n, double density) {
  Random random(1);
  std::vector<Entry> edges;
  for (std::int32_t i = 0; i < n; ++i) {
    for (std::int32_t j = 0; j < i; ++j) {
      if (random.uniform() < density) edges.push_back({i, j, 2.0 * random.index(2) - 1});
    }
  }
  return Problem::maxcut(n, edges);
}

}  // namespace

std::vector<std::pair<const char*, Problem>> timed_problems() {
  return {{"gka5f", instances::load("gka5f")},
          {"dense 2000", random_cut(2000, 1)},
          {"sparse 2000", random_cut(2000, 0.01)}};
}

std::vector<MoverRate> time_movers(const Engine& engine, const char* name,
                                   const Landscape& landscape) {
  Stop never;
  Halt halt(never);
  const auto backend = engine.make_backend(landscape, never);
  const Scales& scales = scales_of(landscape, never);
  std::vector<MoverRate> rates;
  for (const Kernel kernel : {Kernel::tabu, Kernel::anneal, Kernel::bifurcation}) {
    // Long enough to hide a flight's start and end.
    const Work length = engine.isa ? 1e7 : 1e8;
    const auto steps =
        std::max<std::int64_t>(std::llround(length / backend->step_work(kernel)), 32);
    Random random(1);
    Flight flight{.kernel = kernel,
                  .steps = steps,
                  .tenure = draw_tenure(landscape.n, random),
                  .steering = &steering_of(landscape, never),
                  .dt = 0.8F};
    for (const double cooled : {0.125, 0.375, 0.625, 0.875}) {
      flight.temperatures.push_back(static_cast<float>(std::lerp(scales.hot, scales.cold, cooled)));
    }
    Work work = 0;
    const double seconds = best_seconds([&] { work = backend->fly(flight, halt).work; }, 0.03);
    const bool flips = kernel == Kernel::tabu;
    const auto amount =
        static_cast<double>(backend->particles(kernel) * steps * (flips ? 1 : landscape.n));
    rates.push_back({text(name_of(kernel), " (", name, ")"), 1e-6 * amount / seconds,
                     flips ? "Mflip/s" : "Mspin/s", 1e-9 * work / seconds});
  }
  return rates;
}

}  // namespace quboswarm::bench
