#include "quboswarm/solve.hpp"

#include <utility>

#include "core/options.hpp"
#include "search/mopso.hpp"
#include "search/run.hpp"
#include "search/swarm.hpp"

namespace quboswarm {

Result solve(const Problem& problem, const Options& options) {
  check(options);
  Run run(problem.model(), options);
  try {
    if (options.method == "mopso") {
      search_mopso(run);
    } else {
      search_swarm(run);
    }
  } catch (const Interrupted&) {  // NOLINT(bugprone-empty-catch): `stop` holds the reason
  }
  run.stop.rethrow();
  if (!run.best.best()) run.offer(Bits(run.model.size()));

  Result result = std::move(run.result);
  run.best.report(result);
  result.status = run.stop.reason().value_or(Status::converged);
  result.seed = run.seed;
  result.iterations = run.iterations;
  result.method = options.method;
  result.seconds = run.stop.seconds();
  return result;
}

}  // namespace quboswarm
