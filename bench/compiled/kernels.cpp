// Each kernel's throughput on one thread, beside what this machine can do at all.
#include <algorithm>
#include <cmath>
#include <cstring>

#include "commands.hpp"
#include "cpu/blas.hpp"
#include "engines.hpp"
#include "mopso/cpu/evaluation.hpp"
#include "mopso/search.hpp"
#include "prepare/scales.hpp"
#include "prepare/steering.hpp"
#include "quboswarm/instances.hpp"
#include "table.hpp"
#include "timing.hpp"

namespace quboswarm::bench {
namespace {

constexpr std::int32_t kVariables = 500;
constexpr std::int32_t kParticles = 1024;

struct Limit {
  const char* unit;
  double rate;
};

Limit gemm_limit() {
  constexpr int kSide = 1024;
  const cpu::SerialBlas serial;
  const Buffer<float> x(std::size_t{kSide} * kSide, 0.5F);
  Buffer<float> y(x.size(), 0.0F);
  const double seconds = best_seconds(
      [&] { cpu::add_product(kSide, kSide, kSide, x.data(), x.data(), y.data(), kSide); });
  return {"GFLOP/s", 2e-9 * kSide * kSide * kSide / seconds};
}

Limit bandwidth_limit() {
  constexpr std::size_t kBytes = std::size_t{128} << 20;
  const Buffer<char> from(kBytes, 1);
  Buffer<char> to(kBytes);
  const double seconds = best_seconds([&] { std::memcpy(to.data(), from.data(), kBytes); });
  return {"GB/s", 2e-9 * kBytes / seconds};
}

class Report {
 public:
  explicit Report(bool csv)
      : table_({"kernel", "device", "rate", "unit", "of_limit_pct", "work_per_time"}, csv, 28) {
    table_.row({"limit: OpenBLAS GEMM", "cpu", fixed(gemm.rate), gemm.unit, "", ""});
    table_.row({"limit: memory copy", "cpu", fixed(bandwidth.rate), bandwidth.unit, "", ""});
  }

  /// `amount` is in operations or bytes. A kernel whose data stays in cache can pass 100%.
  template <class Kernel>
  void time(const std::string& kernel, const Engine& engine, double amount, Limit limit,
            Kernel run) const {
    const double rate = 1e-9 * amount / best_seconds(run);
    const bool compared = engine.isa && limit.rate > 0;
    table_.row({kernel, engine.name, fixed(rate, rate < 1 ? 4 : 2), limit.unit,
                compared ? fixed(100 * rate / limit.rate, 0) : "", ""});
  }

  /// The last column is 1 if the flight took as long as its counted work says.
  void flight(const std::string& kernel, const Engine& engine, double amount, const char* unit,
              Work work, double seconds) const {
    table_.row({kernel, engine.name, fixed(1e-6 * amount / seconds), unit, "",
                fixed(1e-9 * work / seconds)});
  }

  const Limit gemm = gemm_limit();
  const Limit bandwidth = bandwidth_limit();

 private:
  Table table_;
};

void time_vector_kernels(const Report& report, const Engine& engine, cpu::Isa isa,
                         const Relaxation& q) {
  const auto& kernels = cpu::kernels_for<cpu::MopsoKernels>(isa);
  const std::size_t stride = position_stride(kVariables);
  Buffer<float> x(stride * kParticles, 0.0F);
  Buffer<float> v = x;
  const Buffer<float> best = x;
  std::vector<Objectives> f(kParticles);
  const auto array_bytes = static_cast<double>(x.size() * sizeof(float));
  const auto each_particle = [&](const char* name, int arrays, auto kernel) {
    report.time(name, engine, arrays * array_bytes, report.bandwidth, [&] {
      for (std::int32_t p = 0; p < kParticles; ++p) kernel(p, p * stride);
    });
  };
  each_particle("move", 5, [&](std::int32_t p, std::size_t at) {
    kernels.move(&x[at], &v[at], &best[at], best.data(), stride, random_key(1, p, 1));
  });
  each_particle("initialise", 1, [&](std::int32_t p, std::size_t at) {
    kernels.initialise(&x[at], kVariables, stride, random_key(1, p, 0));
  });
  each_particle("reduce", 2, [&](std::int32_t p, std::size_t at) {
    f[p] = kernels.reduce(&x[at], &v[at], stride);
  });
  const cpu::Evaluation evaluation = cpu::batched_evaluation(q, kernels);
  Buffer<float> scratch(evaluation.scratch, 0.0F);
  report.time("evaluate (triangle)", engine, 1.0 * kVariables * kVariables * kParticles,
              report.gemm, [&] {
                for (std::int32_t p = 0; p < kParticles; p += evaluation.tile) {
                  evaluation.run(&x[p * stride], evaluation.tile, scratch.data(), &f[p]);
                }
              });
}

void time_mopso(const Report& report, const Engine& engine, std::uint64_t seed) {
  const Problem problem = instances::pardalos_rodgers(kVariables, 1, 1, {-75, 75}, {-50, 50});
  Stop never;
  const Relaxation q(problem.model(), never);
  if (engine.isa) time_vector_kernels(report, engine, *engine.isa, q);

  const auto swarm = engine.make_mopso({kVariables, kParticles, seed}, q, 1, never);
  start_swarm(*swarm, {});
  constexpr int kRepeats = 8;
  constexpr double kObjectiveBytes = 1.0 * kRepeats * kParticles * sizeof(Objectives);
  report.time("update_bests", engine, 2 * kObjectiveBytes, report.bandwidth,
              [&] { swarm->repeat(kRepeats, [&] { swarm->update_bests(); }); });
  report.time("build_archive", engine, 2 * kObjectiveBytes, report.bandwidth,
              [&] { swarm->repeat(kRepeats, [&] { swarm->build_archive(); }); });
  report.time("iteration (as a full GEMM)", engine,
              2.0 * kRepeats * kVariables * kVariables * kParticles, report.gemm,
              [&] { iterate_swarm(*swarm, kRepeats); });
}

void time_movers(const Report& report, const Engine& engine, const char* name,
                 const Landscape& landscape) {
  Stop never;
  const std::atomic<std::int64_t> last_turn = 0;
  Halt halt(never, last_turn, 0);
  const auto backend = engine.make_backend(landscape, never);
  const Scales& scales = scales_of(landscape, never);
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
    report.flight(text(name_of(kernel), " (", name, ")"), engine, amount,
                  flips ? "Mflip/s" : "Mspin/s", work, seconds);
  }
}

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

void kernels(const Arguments& arguments) {
  const Report report(arguments.csv);
  const std::vector<Engine> all = engines();
  for (const Engine& engine : all) time_mopso(report, engine, arguments.seed);
  for (const auto& [name, problem] : {std::pair{"gka5f", instances::load("gka5f")},
                                      {"dense 2000", random_cut(2000, 1)},
                                      {"sparse 2000", random_cut(2000, 0.01)}}) {
    Stop never;
    const Landscape landscape(problem.model(), never);
    for (const Engine& engine : all) time_movers(report, engine, name, landscape);
  }
}

}  // namespace quboswarm::bench
