#include "pareto/subproblem.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "search/inner_search.hpp"
#include "worker/budget.hpp"

namespace quboswarm::fronts {
namespace {

Outcome solve(const Subproblem& subproblem, const Shared& shared) {
  const Objectives& objectives = shared.objectives;
  // Solvers have absolute tolerances, so the leading objective keeps about its own scale.
  Costs weights = subproblem.weights;
  const double largest = std::ranges::max(weights);
  for (double& weight : weights) weight /= largest;
  const Model model = objectives.scalarised(weights, subproblem.limits, Checkpoint(shared.stop));

  Options options{.seed = subproblem.seed, .threads = 1, .device = shared.device, .cancelled = [&] {
                    return shared.stop.requested();
                  }};
  if (shared.stop.seconds_left() < kInfinity) options.time_limit = shared.stop.seconds_left();
  if (!subproblem.start.empty()) options.initial_points = {subproblem.start};
  InnerSearch search(model, std::move(options), shared.linear);
  SolveContext& context = search.context();
  // A bound is of no use here. The linear solver stays, as it also finds solutions.
  context.without = {"semidefinite"};
  // Constraints take longer to satisfy, and until they are satisfied nothing else can be done.
  const double iterations = model.is_qubo() ? 4 : 40;
  const double growth = shared.archive.size() > 0 ? subproblem.growth : 0.25;
  const Work work = std::max(iterations * Budget(context).iteration_work, growth * shared.done);
  Outcome outcome{.work =
                      search.run(std::min(work, shared.budget / 8)) + 10 * objectives.entries()};
  if (!context.incumbent.best()) return outcome;

  Result result = std::move(context.result);
  context.incumbent.report(result);
  if (result.status == Status::unbounded)
    refuse("an objective is unbounded under the constraints, so the front has no end");
  if (result.status == Status::infeasible && subproblem.limits == Subproblem::kNoLimits)
    outcome.proof = Status::infeasible;
  if (subproblem.is_proven != nullptr)
    *subproblem.is_proven = result.status == Status::optimal || result.status == Status::infeasible;
  if (result.device != "cpu") outcome.device = result.device;
  outcome.warnings = std::move(result.warnings);
  if (const std::string error = context.linear.error(); !error.empty()) shared.linear.fail(error);
  // A solution that misses the limits may still be on the front.
  const Solution& x = context.incumbent.best()->x;
  if (objectives.is_feasible(x))
    outcome.found.add(x, std::span<const double>(objectives.costs(x)).first(objectives.count()));
  return outcome;
}

}  // namespace

Costs weights_for(int aim, const Shared& shared) {
  Costs weights{};
  for (int o = 0; o < shared.objectives.count(); ++o)
    weights[o] = (o == aim ? 1 : Subproblem::kTieBreak) / shared.archive.ranges()[o];
  return weights;
}

Task task_for(Subproblem subproblem, const Shared& shared) {
  return [subproblem = std::move(subproblem), &shared] { return solve(subproblem, shared); };
}

}  // namespace quboswarm::fronts
