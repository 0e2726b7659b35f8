#include <iomanip>

#include "base/options.hpp"
#include "base/text.hpp"
#include "entry/private_api.hpp"
#include "entry/summary.hpp"
#include "pareto/search.hpp"
#include "search/placement.hpp"

namespace quboswarm {

ParetoFront pareto(const std::vector<Problem>& problems, const FrontOptions& options) {
  ParetoFront front = run_pareto(problems, options, {}, [](std::int64_t i) { return text(i); });
  if (front.x.empty()) {
    front.warnings.emplace_back(front.complete ? "the problems have no feasible solution in common"
                                               : "no feasible solution was found");
  }
  return front;
}

ParetoFront run_pareto(const std::vector<Problem>& problems, const FrontOptions& options,
                       std::vector<std::string> workers, const Namer& variable_name,
                       MakeLinearSolver linear_solver) {
  const Options shared{.time_limit = options.time_limit,
                       .iterations = options.iterations,
                       .threads = options.threads,
                       .device = options.device};
  check(shared);
  place(options.device);
  if (problems.size() < 2 || problems.size() > fronts::kMostObjectives)
    refuse("a front takes from 2 to ", fronts::kMostObjectives, " problems, not ", problems.size());
  std::vector<const Model*> models;
  for (const Problem& problem : problems) {
    if (problem.size() != problems[0].size()) {
      refuse("the problems must have the same variables, but the first has ", problems[0].size(),
             " and another ", problem.size());
    }
    models.push_back(&problem.model());
  }

  fronts::FrontContext context(options);
  context.without = std::move(workers);
  context.linear_solver = std::move(linear_solver);
  ParetoFront& front = context.front;
  if (context.log.on()) {
    for (const Model* model : models) context.log.line(describe_problem(*model));
    context.log.line(describe_options(shared, front.seed, context.threads));
    context.log.flush();
  }
  try {
    search_front(fronts::Objectives(models, variable_name, Checkpoint(context.stop)), context);
  } catch (const Interrupted&) {
    front.status = context.stop.reason().value_or(Status::stopped);
  }
  context.stop.rethrow();
  front.seconds = context.stop.seconds();
  if (context.log.on()) {
    for (std::string& line : statistics_table(front.statistics)) context.log.line(std::move(line));
    context.log.line(text("Status: ", to_string(front.status), ", ",
                          counted(std::ssize(front.x), "point"), ", ", std::fixed,
                          std::setprecision(3), front.seconds, " s on ", front.device));
    context.log.flush();
  }
  return std::move(front);
}

}  // namespace quboswarm
