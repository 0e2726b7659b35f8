#include <algorithm>
#include <cmath>
#include <utility>

#include "base/options.hpp"
#include "base/text.hpp"
#include "entry/private_api.hpp"
#include "entry/summary.hpp"
#include "mopso/search.hpp"
#include "search/conflict.hpp"
#include "search/search.hpp"
#include "search/workers.hpp"
#include "worker/context.hpp"

namespace quboswarm {
namespace {

void check_method(const std::string& method) {
  const auto all = methods();
  if (std::ranges::find(all, method) != all.end()) return;
  std::string known;
  for (const auto name : all) known += text(known.empty() ? "" : ", ", name);
  refuse("method must be one of ", known, ", not '", method, "'");
}

// Python words these two warnings itself, in `shortcoming`, as it knows the constraints' names.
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
  for (const HeuristicKind& kind : heuristic_table()) {
    if (kind.is_method) all.push_back(kind.name);
  }
  return all;
}

Result solve(const Problem& problem, const Options& options) {
  Result result = run_solve(problem, options, {});
  if (!result.feasible) result.warnings.push_back(infeasibility(result));
  if (const auto note = shortfall(problem, options, result)) result.warnings.push_back(*note);
  return result;
}

Result run_solve(const Problem& problem, const Options& options, std::vector<std::string> parts,
                 MakeLinearSolver linear_solver) {
  check(options);
  check_method(options.method);
  SolveContext context(problem.model(), options);
  context.without = std::move(parts);
  context.linear.make = std::move(linear_solver);
  if (options.method != "swarm" && !problem.model().is_qubo()) {
    refuse("method '", options.method,
           "' takes no constraints or bounds, and no products of three; use the method 'swarm'");
  }
  if (options.method == "mopso" && options.fixed.size() + options.fixed_reals.size() > 0) {
    refuse("method 'mopso' takes no fixed variables; use the method 'swarm'");
  }
  if (options.method == "mopso" && options.gap) {
    refuse("method 'mopso' gives no bound, so it takes no gap; use the method 'swarm'");
  }
  if (context.log.on()) {
    context.log.line(describe_problem(context.model));
    context.log.line(describe_options(options, context.seed, context.threads));
    context.log.flush();
  }
  try {
    if (options.method == "mopso") {
      search_mopso(context);
    } else {
      default_search(context);
    }
  } catch (const Interrupted&) {  // NOLINT(bugprone-empty-catch): `stop` holds the reason
  }
  context.stop.rethrow();
  if (!context.incumbent.best()) {
    context.offer(context.model.domains().clamp(Solution(context.model.size())), "default");
  }

  Result result = std::move(context.result);
  context.incumbent.report(result);
  if (result.status == Status::infeasible) result.conflict = find_conflict(context);
  if (const std::string error = context.linear.error(); !error.empty()) {
    result.warnings.push_back(text("the search went on without HiGHS, which failed: ", error));
  }
  if (options.gap && result.feasible && result.status == Status::converged) {
    result.warnings.emplace_back(
        "the gap was not reached: this problem is too large, too badly scaled or of the wrong "
        "kind for a better bound, or its optimum is too near zero");
  }
  result.statistics = context.statistics.take();
  result.seed = context.seed;
  result.iterations = context.iterations;
  result.method = options.method;
  result.seconds = context.stop.seconds();
  if (context.log.on()) {
    for (std::string& line : closing_lines(result, to_string(result.status)))
      context.log.line(std::move(line));
    context.log.flush();
  }
  return result;
}

}  // namespace quboswarm
