// The default search from top to bottom: prepare, search, restore.
#include "swarm/search.hpp"

#include "prepare/views.hpp"
#include "run/placement.hpp"
#include "swarm/budget.hpp"
#include "swarm/exact.hpp"
#include "swarm/loop.hpp"
#include "swarm/runners_up.hpp"

namespace quboswarm {

void search_swarm(Run& run) {
  const Budget budget(run);
  // A named device must exist even if no search follows. "auto" waits to see the views.
  run.result.device = place(run.options.device).name();
  for (const Bits& start : run.starts) run.offer(start);
  if (run.stop.reason() || solve_exactly(run)) return;

  const Views views = prepare(run.model, run.stop);
  const Landscape& landscape = *views.landscape;
  if (budget.backstop_seconds) run.stop.limit(*budget.backstop_seconds, Status::converged);
  if (run.options.method == "swarm") run.result.structure = landscape.structure.description;
  const auto offer_minimum = [&] { run.offer(landscape.way.back(landscape.scales.minimum)); };
  // Where the first turn takes a while, there is an answer to show before it.
  constexpr Work kNoticeable = 5e6;
  if (budget.iteration_work > kNoticeable) offer_minimum();

  take_turns(run, views, budget);

  if (!run.best.best()) offer_minimum();
  add_runners_up(run, landscape);
}

}  // namespace quboswarm
