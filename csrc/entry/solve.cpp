#include <algorithm>
#include <cmath>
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

bool is_proven(const Run& run) {
  const auto best = run.best.best();
  const auto meets = [&](std::optional<double> bound) {
    return bound && best && best->feasible() && best->cost <= *bound;
  };
  return run.proven || run.stop.reason() == Status::optimal || meets(run.bound) || meets(run.floor);
}

Status status_of(const Run& run) {
  const Status reason = run.stop.reason().value_or(Status::converged);
  if (run.infeasible) return Status::infeasible;
  // A caller who set a target or asked for a stop is told of that.
  const auto target = run.options.target;
  const bool has_target = target && run.enough == run.model.sense() * *target;
  const bool asked = (reason == Status::target && has_target) || reason == Status::stopped;
  return is_proven(run) && !asked ? Status::optimal : reason;
}

std::string infeasibility(const Result& result) {
  const std::size_t count = result.violations.size();
  return text(result.status == Status::infeasible ? "the problem has no feasible solution"
                                                  : "no feasible solution was found",
              ": the answer breaks ", count, count == 1 ? " constraint" : " constraints");
}

std::optional<std::string> shortfall(const Problem& problem, const Options& options,
                                     const Result& result) {
  const std::int64_t found = std::ssize(result.objectives);
  const bool all = found >= std::exp2(problem.model().domains().bits());
  const bool ran_out = result.status == Status::time_limit || result.status == Status::iterations ||
                       result.status == Status::converged;
  if (found >= options.solutions || all || !ran_out || !result.feasible) return std::nullopt;
  return text("only ", found, " of the ", options.solutions,
              " solutions were found; a longer search may find more");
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
  Result result = solve_without(problem, options, {});
  if (!result.feasible) result.warnings.push_back(infeasibility(result));
  if (const auto note = shortfall(problem, options, result)) result.warnings.push_back(*note);
  return result;
}

Result solve_without(const Problem& problem, const Options& options,
                     std::vector<std::string> parts) {
  check(options);
  check_method(options.method);
  Run run(problem.model(), options);
  run.without = std::move(parts);
  if (options.method != "swarm" && !problem.model().plain()) {
    refuse("method '", options.method,
           "' takes no constraints or bounds, and no products of three; use the method 'swarm'");
  }
  if (options.method == "mopso" && !options.fixed.empty()) {
    refuse("method 'mopso' takes no fixed variables; use the method 'swarm'");
  }
  try {
    if (options.method == "mopso") {
      search_mopso(run);
    } else {
      search_swarm(run);
    }
  } catch (const Interrupted&) {  // NOLINT(bugprone-empty-catch): `stop` holds the reason
  }
  run.stop.rethrow();
  if (!run.best.best()) run.offer(run.model.domains().encode(Values(run.model.size())));

  Result result = std::move(run.result);
  run.best.report(result);
  result.status = status_of(run);
  if (run.bound) result.bound = run.model.sense() * *run.bound;
  if (is_proven(run)) result.bound = result.objective;
  result.seed = run.seed;
  result.iterations = run.iterations;
  result.method = options.method;
  result.seconds = run.stop.seconds();
  return result;
}

}  // namespace quboswarm
