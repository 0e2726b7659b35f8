// The default search from top to bottom: prepare, search, restore.
#include "swarm/search.hpp"

#include "prepare/views.hpp"
#include "run/placement.hpp"
#include "swarm/budget.hpp"
#include "swarm/exact.hpp"
#include "swarm/loop.hpp"
#include "swarm/runners_up.hpp"

namespace quboswarm {

namespace {

void search_views(Run& run, const Narrowed& problem, const Budget& budget) {
  Views views = make_views(problem, run.stop);
  const Landscape* const landscape = views.landscape.get();
  const auto offer_minimum = [&] {
    if (landscape != nullptr) run.offer(landscape->way.back(landscape->scales.minimum));
  };
  // Where lifting or the first turn takes a while, there is an answer to show before it.
  constexpr Work kNoticeable = 1e6;
  if (budget.iteration_work > kNoticeable) offer_minimum();
  if (run.options.method == "swarm") views = lift_views(problem, run.stop);

  take_turns(run, views, budget);

  if (!run.best.best()) offer_minimum();
  if (landscape != nullptr) add_runners_up(run, *landscape);
  if (views.lifted && run.model.rows().size() == 0) {
    run.result.structure = views.lifted->description;
    run.result.broken_penalties = views.lifted->broken_by(run.best.solutions()[0].x);
  }
}

}  // namespace

void search_swarm(Run& run) {
  Budget budget(run);
  // A named device must exist even if no search follows. "auto" waits to see the views.
  run.result.device = place(run.options.device).name();
  for (const Bits& start : run.starts) run.offer(start);
  if (run.stop.reason()) return;

  auto problem = narrow(run.model, run.stop);
  run.infeasible = problem->infeasible;
  if (solve_exactly(run, *problem)) {
    if (run.infeasible == problem->infeasible) return;
    // The least violating solution may be among those that were narrowed away.
    problem = narrow(run.model, run.stop, true);
    if (solve_exactly(run, *problem)) return;
  }
  if (run.infeasible) budget.cut_short();

  if (budget.backstop_seconds) run.stop.limit(*budget.backstop_seconds, Status::converged);
  search_views(run, *problem, budget);
}

}  // namespace quboswarm
