#include <algorithm>
#include <utility>

#include "base/options.hpp"
#include "base/text.hpp"
#include "entry/private_api.hpp"
#include "mopso/search.hpp"
#include "movers/table.hpp"
#include "run/run.hpp"
#include "swarm/search.hpp"

namespace quboswarm {
namespace {

void check_method(const std::string& method) {
  const auto all = methods();
  if (std::ranges::find(all, method) != all.end()) return;
  std::string known;
  for (const auto name : all) known += text(known.empty() ? "" : ", ", name);
  refuse("method must be one of ", known, ", not '", method, "'");
}

}  // namespace

std::vector<std::string_view> methods() {
  std::vector<std::string_view> all{"swarm", "mopso"};
  for (const MoverKind& kind : mover_table()) {
    if (kind.is_method) all.push_back(kind.name);
  }
  return all;
}

Result solve(const Problem& problem, const Options& options) {
  return solve_without(problem, options, {});
}

Result solve_without(const Problem& problem, const Options& options,
                     std::vector<std::string> parts) {
  check(options);
  check_method(options.method);
  Run run(problem.model(), options);
  run.without = std::move(parts);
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
