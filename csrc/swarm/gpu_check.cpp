#include "swarm/gpu_check.hpp"

#include <algorithm>

#include "cpu/backend.hpp"
#include "cuda/backend.hpp"
#include "prepare/scales.hpp"
#include "prepare/steering.hpp"
#include "quboswarm/instances.hpp"
#include "run/placement.hpp"

namespace quboswarm {
namespace {

void compare_movers(int gpu, const Problem& problem) {
  Stop never;
  const std::atomic<std::int64_t> last_turn = 0;
  Halt halt(never, last_turn, 0);
  const Landscape landscape(problem.model(), never);
  const auto twin = cpu::make_backend(landscape);
  // The GPU's first particles draw the same numbers as the CPU's.
  const auto lanes = static_cast<std::int32_t>(twin->particles(Kernel::anneal));
  const auto swarm = cuda::make_backend(gpu, landscape, never, {.particles = 1, .lanes = lanes});
  const auto hot = static_cast<float>(scales_of(landscape, never).hot);
  for (const Kernel kernel : {Kernel::tabu, Kernel::anneal, Kernel::bifurcation}) {
    for (const std::uint64_t seed : {1, 2, 3}) {
      const Flight flight{.kernel = kernel,
                          .seed = seed,
                          .steps = kernel == Kernel::anneal ? 2 : 10 * std::int64_t(seed),
                          .wanted = lanes,
                          .tenure = 5,
                          .temperatures = {2 * hot, hot},
                          .steering = &steering_of(landscape, never)};
      const std::vector<Candidate> found = swarm->fly(flight, halt).found;
      const auto exact = [&](const Candidate& end) {
        return end.energy == landscape.energy(end.x);
      };
      expect_same(!found.empty() && std::ranges::all_of(found, exact), "movers' energies");
      expect_same(std::ranges::equal(found, twin->fly(flight, halt).found, {}, &Candidate::x,
                                     &Candidate::x),
                  "movers' solutions");
    }
  }
}

}  // namespace

void check_movers(int gpu) {
  // Dense in int8 and in int16; then sparse.
  compare_movers(gpu, instances::pardalos_rodgers(70, 1, 1, {-75, 75}, {-50, 50}));
  compare_movers(gpu, instances::pardalos_rodgers(45, 1, 1, {-75, 75}, {-300, 300}));
  compare_movers(gpu, instances::pardalos_rodgers(700, 0.005, 1, {-75, 75}, {-50, 50}));
}

}  // namespace quboswarm
