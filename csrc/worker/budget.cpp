#include "worker/budget.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/text.hpp"

namespace quboswarm {
namespace {

/// A permutation is as hard as its model with a bit for each item and place.
double variables_of(const Model& model) {
  return std::pow(model.size(), model.permutation() != nullptr ? 2 : 1);
}

/// Returns the work of a search with no stopping rule: 12 ms up to 100 variables and 0.25 s at 500,
/// which is many times what benchmarks of those sizes need. Other than a QUBO gets twenty times
/// that.
Work patience_for(const Model& model) {
  const double n = variables_of(model);
  const bool hard = model.rows().size() > 0 || model.permutation() != nullptr ||
                    !model.squares().empty() || model.has_products();
  return std::min(std::max(1000 * n * n, 12e-3 * kSecond) * (hard ? 20 : 1), 5 * kSecond);
}

}  // namespace

std::int64_t Concurrency::at(Work work) const {
  if (work <= widens_at) return tasks;
  const double grown = static_cast<double>(tasks) * std::sqrt(work / widens_at);
  return static_cast<std::int64_t>(std::min<double>(grown, kWidest));
}

Budget::Budget(const SolveContext& context)
    : patience(patience_for(context.model)),
      // A target may be out of reach, so even then the search ends, but much later.
      for_target(40 * patience),
      iteration_work(2e5 + 100 * variables_of(context.model) +
                     2 * static_cast<double>(context.model.nonzeros() +
                                             2 * (context.model.rows().entries() +
                                                  count_factors(context.model.products())))),
      work(std::numeric_limits<Work>::infinity()) {
  const Options& options = context.options;
  if (options.iterations) {
    work = static_cast<double>(*options.iterations) * iteration_work;
    status = Status::iterations;
  } else if (!options.time_limit && !options.gap) {
    constexpr double kBackstopSeconds = 10;
    work = options.target ? for_target : patience;
    if (!options.target) {
      backstop_seconds = kBackstopSeconds;
      most_work = kBackstopSeconds * kSecond;
      may_conclude = options.solutions == 1;
    }
  }
  repeats = !options.time_limit || options.iterations;
  if (options.particles) {
    constexpr double kBytesPerTask = 512;
    concurrency.tasks = *options.particles;
    require_memory(
        static_cast<double>(concurrency.tasks) * (kBytesPerTask + 2.0 * context.model.size()),
        "a swarm of ", concurrency.tasks, " particles");
  } else if (!repeats) {
    concurrency.tasks = 3 * context.threads - 2;
  } else {
    constexpr double kNarrowIterations = 100;
    concurrency.widens_at = kNarrowIterations * iteration_work;
  }
  // The number of threads must not decide whether a GPU joins a search that repeats.
  // With no stopping rule, a search goes on for several times its least work.
  const double seconds = work / kSecond / (most_work > 0 ? 1 : Concurrency::kDefault);
  cpu_seconds = std::min(seconds, options.time_limit.value_or(seconds));
  for_k_best = std::min(repeats ? work : cpu_seconds * kSecond, patience);
}

void Budget::cut_short() {
  work = std::min(work, 100 * iteration_work);
  most_work = 0;
  may_conclude = false;
}

std::int64_t Budget::iterations_in(Work done) const {
  return static_cast<std::int64_t>(
      std::ceil(std::min(done, std::max(work, most_work)) / iteration_work));
}

}  // namespace quboswarm
