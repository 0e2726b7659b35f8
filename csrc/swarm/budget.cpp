#include "swarm/budget.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/text.hpp"

namespace quboswarm {
namespace {

constexpr Work kSecond = 1e9;

/// 12 ms up to 100 variables and 0.25 s at 500: many times what benchmarks of those sizes need.
/// Rows, integers and products get twenty times that.
Work patience(const Model& model) {
  const double n = model.size();
  const bool hard = model.rows().size() > 0 || !model.squares().empty() || model.has_products();
  return std::min(std::max(1000 * n * n, 12e-3 * kSecond) * (hard ? 20 : 1), 5 * kSecond);
}

}  // namespace

std::int64_t Breadth::at(Work work) const {
  if (work <= widens_at) return particles;
  const double grown = static_cast<double>(particles) * std::sqrt(work / widens_at);
  return static_cast<std::int64_t>(std::min<double>(grown, kWidest));
}

Budget::Budget(const Run& run)
    : iteration_work(2e5 + 100.0 * run.model.size() +
                     2 * static_cast<double>(run.model.nonzeros() +
                                             2 * (run.model.rows().entries() +
                                                  count_factors(run.model.products())))),
      work(std::numeric_limits<Work>::infinity()) {
  const Options& options = run.options;
  if (options.iterations) {
    work = static_cast<double>(*options.iterations) * iteration_work;
    status = Status::iterations;
  } else if (!options.time_limit) {
    // A target may be out of reach, so even then the search ends, but much later.
    constexpr double kForTarget = 40;
    constexpr double kBackstopSeconds = 10;
    work = patience(run.model) * (options.target ? kForTarget : 1);
    if (!options.target) {
      backstop_seconds = kBackstopSeconds;
      most_work = kBackstopSeconds * kSecond;
    }
  }
  repeats = !options.time_limit || options.iterations;
  if (options.particles) {
    constexpr double kBytesPerTurn = 512;
    breadth.particles = *options.particles;
    require_memory(
        static_cast<double>(breadth.particles) * (kBytesPerTurn + 2.0 * run.model.size()),
        "a swarm of ", breadth.particles, " particles");
  } else if (!repeats) {
    breadth.particles = 3 * run.threads - 2;
  } else {
    constexpr double kNarrowIterations = 100;
    breadth.widens_at = kNarrowIterations * iteration_work;
  }
  // Not by the threads, which must not decide whether a GPU joins a search that repeats.
  const double seconds = work / kSecond / Breadth::kDefault;
  cpu_seconds = std::min(seconds, options.time_limit.value_or(seconds));
  for_runners_up = std::min(repeats ? work : cpu_seconds * kSecond, patience(run.model));
}

void Budget::cut_short() {
  work = std::min(work, 100 * iteration_work);
  most_work = 0;
}

std::int64_t Budget::iterations_in(Work done) const {
  return static_cast<std::int64_t>(
      std::ceil(std::min(done, std::max(work, most_work)) / iteration_work));
}

}  // namespace quboswarm
