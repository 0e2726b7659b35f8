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
#include "search/placement.hpp"

namespace quboswarm {
namespace {

constexpr std::string_view kName = "mopso";
/// Reading the answer waits for the device, so it is done ever less often, up to this gap.
constexpr std::int64_t kMaxReadingGap = 64;

void select(MopsoBackend& swarm) {
  swarm.update_bests();
  swarm.build_archive();
}

double estimate_cpu_seconds(const SolveContext& context, std::int64_t particles,
                            std::int64_t iterations) {
  constexpr double kEntriesPerSecond = 2e10;
  constexpr double kEntriesPerMove = 50;
  const double entries =
      static_cast<double>(context.model.nonzeros()) + kEntriesPerMove * context.model.size();
  const double seconds = entries * static_cast<double>(particles) *
                         static_cast<double>(iterations) / kEntriesPerSecond / context.threads;
  return std::min(seconds, context.options.time_limit.value_or(seconds));
}

/// Step 2 of Algorithm 4. The answer is that of the latest front, as in the paper.
void read_answer(SolveContext& context, const SwarmFront& front) {
  context.incumbent.clear();
  for (const Solution& start : context.starts) context.offer(start, "initial");
  // Most points round to the same few corners.
  std::set<Solution> corners;
  for (const Bits& x : front.rounded) corners.insert(from_bits(x, context.model.low()));
  for (const Solution& x : corners) context.offer(x, kName);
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

std::unique_ptr<MopsoBackend> make_swarm(SolveContext& context, Placement& where, SwarmShape shape,
                                         const Relaxation& q) {
  try {
    if (where.gpu) return cuda::make_mopso(*where.gpu, shape, q, context.stop);
  } catch (const std::runtime_error& error) {
    if (!is_auto(context.options.device)) throw;
    where.fall_back(error.what());
  }
  // The packaged OpenBLAS has buffers for this many callers.
  constexpr int kMaxBlasThreads = 64;
  // A thread with less than this spends its time at barriers.
  constexpr std::int64_t kFloatsPerThread = 1 << 15;
  const auto floats = static_cast<std::int64_t>(shape.particles * position_stride(shape.n));
  const auto threads = static_cast<int>(std::clamp<std::int64_t>(
      floats / kFloatsPerThread, 1, std::min(context.threads, kMaxBlasThreads)));
  const auto& kernels = cpu::kernels_for<cpu::MopsoKernels>();
  return cpu::make_mopso(shape, cpu::batched_evaluation(q, kernels), kernels, threads,
                         context.stop);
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

void search_mopso(SolveContext& context) {
  const Options& options = context.options;
  const std::int64_t particles = options.particles.value_or(kPaperParticles);
  const std::int64_t iterations = options.iterations.value_or(
      options.time_limit ? std::numeric_limits<std::int64_t>::max() : kPaperIterations);
  if (std::ssize(context.starts) > particles) {
    refuse("initial has ", context.starts.size(), " solutions, more than the ", particles,
           " particles");
  }
  Placement where = place(options.device);
  context.result.device = where.name();
  context.result.front.emplace();
  for (const Solution& start : context.starts) context.offer(start, "initial");
  if (context.model.size() == 0) {
    context.incumbent.offer(context.model.score({}), kName);
    context.incumbent.prove_exhausted(kName);
    return;
  }

  const Relaxation q(context.model, context.stop);
  const SwarmShape shape{context.model.size(), static_cast<std::int32_t>(particles), context.seed};
  if (is_auto(options.device) && repays_gpu(estimate_cpu_seconds(context, particles, iterations))) {
    where = place(options.device, check_mopso, context.stop);
  }
  const auto swarm = make_swarm(context, where, shape, q);
  context.result.device = where.name();
  context.result.warnings = where.warnings;
  std::vector<Bits> starts(context.starts.size());
  std::ranges::transform(context.starts, starts.begin(), to_bits);
  SwarmFront front;
  const auto advance = [&](auto iterate) {
    Statistics::Call call(context.statistics, kHeuristic, kName);
    const std::int64_t changes = context.incumbent.changes();
    const std::int64_t more = iterate();
    front = swarm->front();
    context.iterations += more;
    read_answer(context, front);
    call.succeeded = context.incumbent.changes() > changes;
  };
  advance([&] {
    start_swarm(*swarm, starts);
    return 1;
  });
  try {
    while (!context.stop.requested() && context.iterations < iterations) {
      const std::int64_t done = context.iterations;
      advance([&] {
        return iterate_swarm(*swarm, std::min({done, kMaxReadingGap, iterations - done}));
      });
    }
  } catch (const std::runtime_error& fault) {
    if (!where.gpu) throw;
    context.result.warnings.push_back(
        text(where.name(), " failed, and ended the search: ", fault.what()));
    context.stop.request(Status::stopped);
  }
  context.stop.request(Status::iterations);
  context.result.front = to_user_terms(front, q);
}

}  // namespace quboswarm
