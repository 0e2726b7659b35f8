#include "quboswarm/pareto.hpp"

#include <algorithm>

#include "core/options.hpp"
#include "core/text.hpp"
#include "cpu/mopso.hpp"
#include "cpu/threads.hpp"
#include "search/box_objective.hpp"
#include "search/crowded.hpp"
#include "search/mopso.hpp"

namespace quboswarm {
namespace {

/// Algorithm 1 with Algorithm 2, on the kernels that QUBO uses.
Front search_first(const BoxObjective& objective, SwarmShape shape, std::int64_t iterations,
                   int threads) {
  const std::size_t stride = position_stride(shape.n);
  const auto evaluate = [&](const float* x, std::int32_t count, float* /*scratch*/, Objectives* f) {
    std::vector<double> unit;
    for (std::int32_t p = 0; p < count; ++p) {
      unit.insert(unit.end(), x + p * stride, x + p * stride + shape.n);
    }
    std::ranges::transform(objective.evaluate(unit), f, [](const Pair& pair) {
      return Objectives{static_cast<float>(pair[0]), static_cast<float>(pair[1])};
    });
  };
  Stop never;
  const auto swarm = cpu::make_mopso(shape, {.tile = 0, .scratch = 0, .run = evaluate},
                                     cpu::kernels(), threads, never);
  start_swarm(*swarm, {});
  iterate_swarm(*swarm, iterations - 1);
  // The swarm compares in float32; the user gets their own float64 values.
  const SwarmFront front = swarm->front();
  const std::vector<double> unit(front.x.begin(), front.x.end());
  return objective.front(unit, objective.evaluate(unit));
}

}  // namespace

Front detail::pareto(const BatchObjective& objective, std::span<const double> lower,
                     std::span<const double> upper, const ParetoOptions& options) {
  check({.iterations = options.iterations,
         .particles = options.particles,
         .threads = options.threads});
  if (options.leaders != "crowded" && options.leaders != "first") {
    refuse("leaders must be crowded or first, not '", options.leaders, "'");
  }
  const int threads = cpu::thread_count(options.threads);
  const BoxObjective box(objective, lower, upper, threads);
  constexpr double kBytesPerCoordinate = 6 * sizeof(double);
  require_memory(kBytesPerCoordinate * static_cast<double>(box.size() * options.particles),
                 text("a swarm of ", options.particles, " particles"));
  const SwarmShape shape{static_cast<std::int32_t>(box.size()),
                         static_cast<std::int32_t>(options.particles), seed_or_draw(options.seed)};
  const auto search = options.leaders == "first" ? search_first : search_crowded;
  return search(box, shape, options.iterations, threads);
}

}  // namespace quboswarm
