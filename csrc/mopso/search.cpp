#include "mopso/search.hpp"

#include <algorithm>
#include <limits>
#include <memory>
#include <set>
#include <stdexcept>

#include "base/text.hpp"
#include "mopso/cpu/swarm.hpp"
#include "mopso/cuda/swarm.hpp"
#include "mopso/gpu_check.hpp"
#include "mopso/relaxation.hpp"
#include "run/placement.hpp"

namespace quboswarm {
namespace {

/// Reading the answer waits for the device, so it is done ever less often, up to this gap.
constexpr std::int64_t kMaxReadingGap = 64;

void select(MopsoBackend& swarm) {
  swarm.update_bests();
  swarm.build_archive();
}

double estimate_cpu_seconds(const Run& run, std::int64_t particles, std::int64_t iterations) {
  constexpr double kEntriesPerSecond = 2e10;
  constexpr double kEntriesPerMove = 50;
  const double entries =
      static_cast<double>(run.model.nonzeros()) + kEntriesPerMove * run.model.size();
  const double seconds = entries * static_cast<double>(particles) *
                         static_cast<double>(iterations) / kEntriesPerSecond / run.threads;
  return std::min(seconds, run.options.time_limit.value_or(seconds));
}

/// Step 2 of Algorithm 4. The answer is that of the latest front, as in the paper.
void read_answer(Run& run, const SwarmFront& front) {
  run.best.clear();
  for (const Bits& start : run.starts) run.offer(start);
  // Most points round to the same few corners.
  using Corners = std::set<Bits, BitsOrder>;
  for (const Bits& x : Corners(front.rounded.begin(), front.rounded.end())) run.offer(x);
}

Front to_user_terms(const SwarmFront& front, const Relaxation& q) {
  Front user;
  auto x = front.x.begin();
  for (const Objectives f : front.f) {
    user.x.emplace_back(x, x + q.lower.n);
    user.f.push_back({q.constant + q.scale * f.f1, f.f2});
    x += q.lower.n;
  }
  return user;
}

std::unique_ptr<MopsoBackend> make_swarm(Run& run, Placement& where, SwarmShape shape,
                                         const Relaxation& q) {
  try {
    if (where.gpu) return cuda::make_mopso(*where.gpu, shape, q, run.stop);
  } catch (const std::runtime_error& error) {
    if (!is_auto(run.options.device)) throw;
    where.fall_back(error.what());
  }
  // The packaged OpenBLAS has buffers for this many callers.
  constexpr int kMaxBlasThreads = 64;
  // A thread with less than this spends its time at barriers.
  constexpr std::int64_t kFloatsPerThread = 1 << 15;
  const auto floats = static_cast<std::int64_t>(shape.particles * position_stride(shape.n));
  const auto threads = static_cast<int>(std::clamp<std::int64_t>(
      floats / kFloatsPerThread, 1, std::min(run.threads, kMaxBlasThreads)));
  const auto& kernels = cpu::kernels_for<cpu::MopsoKernels>();
  return cpu::make_mopso(shape, cpu::batched_evaluation(q, kernels), kernels, threads, run.stop);
}

}  // namespace

void start_swarm(MopsoBackend& swarm, const std::vector<Bits>& starts) {
  swarm.initialise(starts);
  select(swarm);
}

std::int64_t iterate_swarm(MopsoBackend& swarm, std::int64_t count) {
  return swarm.repeat(count, [&] {
    swarm.advance();
    select(swarm);
  });
}

void search_mopso(Run& run) {
  const Options& options = run.options;
  const std::int64_t particles = options.particles.value_or(kPaperParticles);
  const std::int64_t iterations = options.iterations.value_or(
      options.time_limit ? std::numeric_limits<std::int64_t>::max() : kPaperIterations);
  if (std::ssize(run.starts) > particles) {
    refuse("initial has ", run.starts.size(), " solutions, more than the ", particles,
           " particles");
  }
  Placement where = place(options.device);
  run.result.device = where.name();
  run.result.front.emplace();
  for (const Bits& start : run.starts) run.offer(start);
  if (run.model.size() == 0) {
    run.stop.request(Status::optimal);
    return;
  }

  const Relaxation q(run.model, run.stop);
  const SwarmShape shape{run.model.size(), static_cast<std::int32_t>(particles), run.seed};
  if (repays_gpu(estimate_cpu_seconds(run, particles, iterations))) {
    where = place(options.device, check_mopso, run.stop);
  }
  const auto swarm = make_swarm(run, where, shape, q);
  run.result.device = where.name();
  run.result.warnings = where.warnings;
  start_swarm(*swarm, run.starts);
  run.iterations = 1;
  SwarmFront front = swarm->front();
  read_answer(run, front);
  try {
    while (!run.stop.requested() && run.iterations < iterations) {
      const std::int64_t done = run.iterations;
      const auto more = iterate_swarm(*swarm, std::min({done, kMaxReadingGap, iterations - done}));
      front = swarm->front();
      run.iterations += more;
      read_answer(run, front);
    }
  } catch (const std::runtime_error& fault) {
    if (!where.gpu) throw;
    run.result.warnings.push_back(
        text(where.name(), " failed, and ended the search: ", fault.what()));
    run.stop.request(Status::stopped);
  }
  run.stop.request(Status::iterations);
  run.result.front = to_user_terms(front, q);
}

}  // namespace quboswarm
