// The default search from top to bottom: prepare, search, restore.
#include "swarm/search.hpp"

#include <algorithm>
#include <cmath>

#include "prepare/greedy.hpp"
#include "prepare/views.hpp"
#include "run/placement.hpp"
#include "swarm/budget.hpp"
#include "swarm/exact.hpp"
#include "swarm/loop.hpp"
#include "swarm/runners_up.hpp"

namespace quboswarm {
namespace {

/// The search of a problem that is too large to enumerate.
class Search {
 public:
  Search(Run& run, const Narrowed& problem, const Budget& budget)
      : run_(run),
        problem_(problem),
        budget_(budget),
        is_default_(run.options.method == "swarm"),
        plain_(problem.model->plain()) {}

  void go() {
    // Where preparing or the first turn takes a while, there is an answer to show before it.
    constexpr Work kNoticeable = 1e6;
    if (budget_.iteration_work > kNoticeable) offer_greedy();
    const auto lifted = is_default_ && plain_ ? lifted_from(problem_, run_.stop) : nullptr;

    const bool may_reduce = std::erase(run_.without, "reduce") == 0 && is_default_ && plain_;
    if (!(may_reduce && reduce_in_time(lifted != nullptr))) whole().finish();

    if (!run_.best.best()) offer_greedy();
    if (run_.options.solutions > 1 && plain_) {
      add_runners_up(run_, *make_views(problem_, run_.stop).landscape);
    }
    if (lifted && run_.model.rows().size() == 0 && run_.best.best()) {
      run_.result.structure = lifted->description;
      run_.result.broken_penalties = lifted->broken_by(run_.best.solutions()[0].x);
    }
  }

 private:
  void offer_greedy() {
    if (plain_) run_.offer(problem_.way.back(greedy(*problem_.model, run_.stop)));
  }

  /// The turns on the problem as it is.
  Turns& whole() {
    if (!whole_) {
      whole_ = plan_turns(
          run_, is_default_ ? lift_views(problem_, run_.stop) : make_views(problem_, run_.stop),
          budget_);
    }
    return *whole_;
  }

  /// Searches the whole problem up to this much work. False if that ended the search.
  bool search_whole_until(Work work) {
    spent_ = whole().take_until(work);
    return !run_.stop.reason() && whole_->has_work();
  }

  /// Reducing gives nothing until it is done. It is slower for each entry once they leave the
  /// cache.
  [[nodiscard]] bool has_time_to_reduce(double entries) const {
    const double seconds = entries * (0.8e-6 + 2e-6 * std::min(entries / 4e6, 1.0));
    return seconds <= run_.options.time_limit.value_or(budget_.backstop_seconds.value_or(seconds));
  }

  /// Reduces at once where a glance promises much, and else once that is a small part of the work.
  /// Returns whether that has seen the search through.
  bool reduce_in_time(bool lifted) {
    constexpr Work kDelayPerEntry = 2000;
    const Model& model = *problem_.model;
    const auto entries = static_cast<double>(model.size() + model.nonzeros());
    if (!has_time_to_reduce(entries)) return false;
    if (!promises_to_shrink(model) && !search_whole_until(kDelayPerEntry * entries)) return false;

    const auto reduced = reduced_from(problem_, run_.stop);
    const std::int32_t left = reduced->problem.model->size();
    run_.bound = reduced->bound;
    if (left == 0) return take_optimum(*reduced);
    // The rows that were lifted are worth more, and a reduced problem would hide them.
    constexpr double kWorthwhile = 0.97;
    if (lifted || (left > kWorthwhile * model.size() && reduced->components == 1)) return false;

    // Only the whole problem has every runner-up.
    if (run_.options.solutions > 1 && !search_whole_until(budget_.for_runners_up / 4)) return false;
    whole_.reset();
    run_.result.reduced_to = left;
    if (run_.best.best() && spent_ > 0) run_.starts = {run_.best.solutions()[0].x};
    budget_.spent = spent_;
    plan_turns(run_, reduced_views(problem_, run_.stop), budget_)->finish();
    return true;
  }

  /// False if rounding leaves it in doubt.
  bool take_optimum(const Reduced& reduced) {
    constexpr double kPrecision = 1e-9;
    const Scored optimum = reduced.problem.restore({});
    run_.best.offer(optimum);
    run_.starts.push_back(optimum.x);
    const double tolerance =
        problem_.model->rounding() == 0 ? 0.5 : kPrecision * std::abs(optimum.cost);
    if (reduced.error > tolerance) return false;
    run_.proven = true;
    run_.result.reduced_to = 0;
    if (run_.options.solutions > 1) search_whole_until(budget_.for_runners_up);
    if (run_.meets_target(optimum)) run_.stop.request(Status::target);
    return true;
  }

  Run& run_;
  const Narrowed& problem_;
  Budget budget_;
  bool is_default_;
  bool plain_;
  std::unique_ptr<Turns> whole_;
  Work spent_ = 0;
};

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
  Search(run, *problem, budget).go();
}

}  // namespace quboswarm
