#include "search/gpu_check.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/text.hpp"
#include "cpu/mopso.hpp"
#include "cpu/movers.hpp"
#include "cuda/backend.hpp"
#include "quboswarm/instances.hpp"
#include "search/mopso.hpp"

namespace quboswarm {
namespace {

/// Written so that a NaN is not near anything.
bool near(float a, float b) { return std::abs(a - b) <= 1e-3F * (1 + std::abs(b)); }

bool same(Objectives a, Objectives b) { return a.f1 == b.f1 && a.f2 == b.f2; }

void expect(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(text("the ", what, " differ"));
}

/// Evaluates on the CPU, compares, and then answers with the GPU's values. Otherwise a rounding
/// error could tip one comparison, change the archive, and with it every particle's leader.
cpu::Evaluation following(const SwarmState& gpu, const Relaxation& q) {
  const cpu::Evaluation own = cpu::batched_evaluation(q, cpu::kernels());
  const auto run = [&gpu, own, stride = position_stride(q.lower.n)](
                       const float* x, std::int32_t count, float* scratch, Objectives* f) {
    for (std::int32_t p = 0; p < count; p += own.tile) {
      own.run(x + p * stride, std::min(own.tile, count - p), scratch, f + p);
    }
    for (std::int32_t p = 0; p < count; ++p) {
      expect(near(gpu.f[p].f1, f[p].f1) && near(gpu.f[p].f2, f[p].f2), "objectives");
      f[p] = gpu.f[p];
    }
  };
  return {.tile = 0, .scratch = own.scratch, .run = run};
}

void compare_movers(int gpu, const Problem& problem) {
  Stop never;
  const std::atomic<std::int64_t> last_turn = 0;
  Halt halt(never, last_turn, 0);
  const Landscape landscape(problem.model(), never);
  const auto twin = cpu::make_movers(landscape, cpu::kernels());
  // The GPU's first particles draw the same numbers as the CPU's.
  const auto lanes = static_cast<std::int32_t>(twin->particles(Mover::anneal));
  const auto swarm = cuda::make_movers(gpu, landscape, never, {.particles = 1, .lanes = lanes});
  const auto hot = static_cast<float>(landscape.scales.hot);
  for (const Mover mover : {Mover::tabu, Mover::anneal, Mover::bifurcation}) {
    for (const std::uint64_t seed : {1, 2, 3}) {
      const Flight flight{.mover = mover,
                          .seed = seed,
                          .steps = mover == Mover::tabu ? 10 * std::int64_t(seed) : 2,
                          .wanted = lanes,
                          .tenure = 5,
                          .temperatures = {2 * hot, hot}};
      const std::vector<Candidate> found = swarm->fly(flight, halt).found;
      const auto exact = [&](const Candidate& end) {
        return end.energy == landscape.energy(end.x);
      };
      expect(!found.empty() && std::ranges::all_of(found, exact), "movers' energies");
      // A pack on the CPU draws its positions in another way.
      if (mover == Mover::bifurcation && lanes > 1) continue;
      expect(std::ranges::equal(found, twin->fly(flight, halt).found, {}, &Candidate::x,
                                &Candidate::x),
             "movers' solutions");
    }
  }
}

}  // namespace

void compare_movers(int gpu) {
  // Dense in int8 and in int16, for both matrix products; then sparse.
  compare_movers(gpu, instances::pardalos_rodgers(70, 1, 1, {-75, 75}, {-50, 50}));
  compare_movers(gpu, instances::pardalos_rodgers(45, 1, 1, {-75, 75}, {-300, 300}));
  compare_movers(gpu, instances::pardalos_rodgers(700, 0.005, 1, {-75, 75}, {-50, 50}));
}

void compare_with_twin(int gpu, SwarmShape shape, double density, int iterations) {
  const Problem problem = instances::pardalos_rodgers(shape.n, density, 1, {-75, 75}, {-50, 50});
  Stop never;
  const Relaxation q(problem.model(), never);
  SwarmState state;
  const auto swarm = cuda::make_mopso(gpu, shape, q, never);
  const auto twin = cpu::make_mopso(shape, following(state, q), cpu::kernels(), 1, never);
  for (int iteration = 0; iteration < iterations; ++iteration) {
    const auto step = [iteration](MopsoBackend& backend) {
      if (iteration == 0) {
        start_swarm(backend, {});
      } else {
        iterate_swarm(backend, 1);
      }
    };
    step(*swarm);
    state = swarm->state();
    step(*twin);
    const SwarmState expected = twin->state();
    expect(std::ranges::equal(state.x, expected.x, near), "positions");
    expect(std::ranges::equal(state.v, expected.v, near), "velocities");
    expect(std::ranges::equal(state.best, expected.best, near) &&
               std::ranges::equal(state.best_f, expected.best_f, same),
           "personal bests");
    expect(state.archive == expected.archive, "archives");
  }
  const SwarmFront front = swarm->front();
  const SwarmFront expected = twin->front();
  expect(std::ranges::equal(front.f, expected.f, same) &&
             std::ranges::equal(front.x, expected.x, near),
         "fronts");
  auto x = front.x.begin();
  for (const Bits& corner : front.rounded) {
    for (const std::uint8_t bit : corner) expect(bit == round_coordinate(*x++), "rounded points");
  }
}

void check_gpu(int gpu) {
  constexpr int kIterations = 3;
  // Dense, with more particles than one tile of the scan; then sparse.
  compare_with_twin(gpu, {.n = 29, .particles = 1100, .seed = 1}, 1, kIterations);
  compare_with_twin(gpu, {.n = 300, .particles = 20, .seed = 1}, 0.01, kIterations);
  compare_movers(gpu);
}

}  // namespace quboswarm
