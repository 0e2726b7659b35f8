#include "swarm/lineup.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/text.hpp"
#include "cpu/backend.hpp"
#include "cuda/backend.hpp"
#include "run/placement.hpp"
#include "swarm/gpu_check.hpp"

namespace quboswarm {
namespace {

/// A GPU moves many particles, but each of them more slowly than a core does.
bool gpu_can_pay(const Landscape& landscape, double seconds) {
  // A core solves smaller problems sooner than a driver starts.
  constexpr std::int32_t kFewestVariables = 1000;
  // With less, no flight of annealing gets long enough to be good.
  constexpr double kFewestSweeps = 2000;
  return landscape.n >= kFewestVariables &&
         1e9 * seconds >= kFewestSweeps * cuda::lane_sweep_work(landscape);
}

/// Null if the search runs on the CPU.
std::shared_ptr<FlightBackend> start_gpu(Run& run, const Landscape& landscape, double cpu_seconds) {
  const double seconds = gpu_can_pay(landscape, cpu_seconds) ? cpu_seconds : 0;
  Placement where = place(run.options.device, seconds, check_movers);
  std::shared_ptr<FlightBackend> gpu;
  try {
    if (where.gpu) gpu = cuda::make_backend(*where.gpu, landscape, run.stop);
  } catch (const std::runtime_error& error) {
    if (run.options.device != "auto") throw;
    where.warnings.push_back(text(where.name(), " is not used: ", error.what()));
    where.gpu.reset();
  }
  run.result.device = where.name();
  run.result.warnings = where.warnings;
  return gpu;
}

}  // namespace

Lineup::Lineup(Run& run, const Views& views, double cpu_seconds)
    : views_(views),
      gpu_(views.landscape ? start_gpu(run, *views.landscape, cpu_seconds) : nullptr) {
  if (!views.landscape && run.result.device != "cpu") {
    run.result.warnings.push_back(
        text(run.result.device, " is not used: constraints and integers are searched on the CPU"));
    run.result.device = "cpu";
  }
  const bool alone = run.options.method != "swarm";
  std::vector<std::string> unknown = run.without;
  const auto has = [&](std::string_view part) { return std::erase(unknown, part) == 0 && !alone; };
  for (const MoverKind& kind : mover_table()) {
    if (has(kind.name) || kind.name == run.options.method) kinds_.push_back(kind);
  }
  may_follow_ = has("follow");
  aims_ = {.target = run.options.target,
           .wanted = static_cast<std::int32_t>(std::min<std::int64_t>(run.options.solutions, 256)),
           .may_merge = has("merge"),
           .may_polish = has("polish")};
  if (!unknown.empty()) refuse("the search has no part '", unknown[0], "' to leave out");
}

std::vector<std::unique_ptr<Mover>> Lineup::make_movers() const {
  const std::shared_ptr<FlightBackend> host =
      views_.landscape ? cpu::make_backend(*views_.landscape) : nullptr;
  const Kit kit{.views = views_, .aims = aims_, .device = gpu_ ? gpu_ : host, .host = host};
  std::vector<std::unique_ptr<Mover>> movers;
  for (const MoverKind& kind : kinds_) {
    if (auto mover = kind.make(kit)) movers.push_back(std::move(mover));
  }
  if (movers.empty()) refuse("no mover suits this problem");
  return movers;
}

}  // namespace quboswarm
