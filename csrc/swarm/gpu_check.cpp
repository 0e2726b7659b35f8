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

void compare_movers(int gpu, const Problem& problem, Stop& stop) {
  Stop never;
  Halt halt(never);
  const Landscape landscape(problem.model(), never);
  const auto twin = cpu::make_backend(landscape);
  // The GPU's first particles draw the same numbers as the CPU's.
  const auto lanes = static_cast<std::int32_t>(twin->particles(Kernel::anneal));
  const auto swarm = cuda::make_backend(gpu, landscape, never, {.particles = 1, .lanes = lanes});
  const auto hot = static_cast<float>(scales_of(landscape, never).hot);
  for (const Kernel kernel : {Kernel::tabu, Kernel::anneal, Kernel::bifurcation}) {
    for (const std::uint64_t seed : {1, 2, 3}) {
      if (stop.requested()) throw Interrupted();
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

/// Each of one half is coupled to three of the other. So its colours are in the CPU's order.
Problem two_halves(std::int64_t half) {
  Random random(1);
  std::vector<Entry> entries;
  for (std::int64_t i = 0; i < 2 * half; ++i) {
    entries.push_back({i, i, random.index(151) - 75.0});
    if (i >= half) continue;
    for (const std::int64_t shift : {0, 7, 30}) {
      entries.push_back({i, half + (i + shift) % half, random.index(50) * 2 - 49.0});
    }
  }
  return Problem::sparse(2 * half, entries);
}

}  // namespace

void check_sparse_movers(int gpu, Stop& stop) {
  // The smaller is also kept as dense rows.
  for (const std::int64_t half : {40, 350}) compare_movers(gpu, two_halves(half), stop);
}

void check_dense_movers(int gpu, Stop& stop) {
  // In each width of weight.
  for (const std::int64_t most : {50, 300, 300'000}) {
    compare_movers(gpu, instances::pardalos_rodgers(45, 1, 1, {-75, 75}, {-most, most}), stop);
  }
  check_sparse_movers(gpu, stop);
}

}  // namespace quboswarm
