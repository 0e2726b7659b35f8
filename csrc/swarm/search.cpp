// The default search from top to bottom: prepare, search, restore.
#include "swarm/search.hpp"

#include <algorithm>
#include <cmath>

#include "prepare/greedy.hpp"
#include "prepare/parities.hpp"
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
        plain_(problem.model->plain()),
        entries_(static_cast<double>(problem.model->size() + problem.model->nonzeros())) {}

  void go() {
    if (plain_) run_.stop.set_aside(seconds_for_runners_up(run_));
    // Where preparing or the first turn takes a while, there is an answer to show before it.
    constexpr Work kNoticeable = 5e6;
    if (budget_.iteration_work > kNoticeable) offer_greedy();

    const bool prepares = run_.options.method == "swarm" && plain_;
    // These are ticked off, as the lineup refuses parts that it does not know.
    const bool lifts = std::erase(run_.without, "lift") == 0 && prepares;
    const bool reduces = std::erase(run_.without, "reduce") == 0 && prepares;
    const auto [rows, shrinks] = prepares ? glance_at(problem_) : Glance{};
    if (lifts) lift_in_time(rows || shrinks);
    if (!(reduces && reduce_in_time(shrinks))) whole().finish();
    whole_.reset();

    if (!run_.best.best()) offer_greedy();
    if (run_.options.solutions > 1 && plain_) {
      add_runners_up(run_, *make_views(problem_, run_.stop).landscape);
    }
    if (lifted_ && run_.model.rows().size() == 0 && run_.best.best()) {
      run_.result.structure = lifted_->description;
      run_.result.broken_penalties = lifted_->broken_by(run_.best.solutions()[0].x);
    }
  }

 private:
  void offer_greedy() {
    if (plain_) run_.offer(problem_.way.back(greedy(*problem_.model, run_.stop)));
  }

  /// The turns on the problem as it is.
  Turns& whole() {
    if (!whole_) {
      whole_ = plan_turns(run_, (lifted_ ? lift_views : make_views)(problem_, run_.stop), budget_);
    }
    return *whole_;
  }

  /// Searches the whole problem up to this much work. False if that ended the search.
  bool search_whole_until(Work work) {
    spent_ = whole().take_until(work);
    return !run_.stop.reason() && whole_->has_work();
  }

  /// So that other views can go on from what the turns so far have found.
  void hand_over() {
    whole_.reset();
    if (spent_ > 0 && run_.best.best()) run_.starts = {run_.best.solutions()[0].x};
    budget_.spent = spent_;
  }

  /// Lifts at once where a glance promises rows, and else once that is a small part of the work.
  void lift_in_time(bool at_once) {
    constexpr Work kDelayPerEntry = 600;
    constexpr Work kNoticeable = 1e6;
    if (!at_once) {
      search_whole_until(std::min(kDelayPerEntry * entries_, budget_.work / 4));
      if (run_.stop.reason()) return;
    } else if (budget_.iteration_work > kNoticeable && !run_.best.best()) {
      offer_greedy();
    }
    lifted_ = lifted_from(problem_, run_.stop);
    if (lifted_) hand_over();
  }

  /// Reducing gives nothing until it is done. It is slower for each entry once they leave the
  /// cache.
  [[nodiscard]] bool has_time_to_reduce(Work delay) const {
    constexpr double kMostEntries = 3e7;
    const double seconds =
        2e-9 * delay + entries_ * (0.8e-6 + 2e-6 * std::min(entries_ / 4e6, 1.0));
    return entries_ <= kMostEntries &&
           seconds <= run_.options.time_limit.value_or(budget_.backstop_seconds.value_or(seconds));
  }

  /// As lift_in_time(). Returns whether that has seen the search through.
  bool reduce_in_time(bool at_once) {
    constexpr Work kDelayPerEntry = 2000;
    const Work delay = at_once ? 0 : kDelayPerEntry * entries_;
    if (!has_time_to_reduce(delay) || (whole_ && run_.stop.reason()) ||
        (!at_once && !search_whole_until(delay)))
      return false;

    const auto reduced = reduced_from(problem_, run_.stop);
    const std::int32_t left = reduced->problem.model->size();
    run_.bound = reduced->bound;
    if (left == 0) return take_optimum(*reduced);
    // The rows that were lifted are worth more, and a reduced problem would hide them.
    constexpr double kWorthwhile = 0.97;
    if (lifted_ || (left > kWorthwhile * problem_.model->size() && reduced->components == 1))
      return false;

    // Only the whole problem has every runner-up.
    if (run_.options.solutions > 1 && !search_whole_until(budget_.for_runners_up / 4)) return false;
    hand_over();
    run_.result.reduced_to = left;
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
  bool plain_;
  double entries_;
  std::shared_ptr<const Lifted> lifted_;
  std::unique_ptr<Turns> whole_;
  Work spent_ = 0;
};

/// Whether a start, or elimination, already meets a cost that nothing beats.
bool try_floor(Run& run, double floor) {
  run.set_floor(floor);
  Checkpoint checkpoint(run.stop);
  const double seconds = std::min(run.options.time_limit.value_or(4) / 4, 2.0);
  if (auto x = satisfy_parities(run.model, seconds, checkpoint)) run.starts.push_back(*x);
  for (const Bits& start : run.starts) run.offer(start);
  return run.stop.reason() == Status::target;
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
  if (const Work first = search_before_proof(*problem->model); first > 0) {
    plan_turns(run, make_views(*problem, run.stop), budget)->take_until(first);
    if (run.stop.reason()) return;
  }
  if (solve_exactly(run, *problem)) {
    if (run.infeasible == problem->infeasible) return;
    // It is newly proven infeasible, and the least violating solution may have been narrowed away.
    problem = narrow(run.model, run.stop, true);
    if (solve_exactly(run, *problem)) return;
  }
  if (run.infeasible) budget.cut_short();
  if (problem->floor && try_floor(run, *problem->floor)) return;

  if (budget.backstop_seconds) run.stop.limit(*budget.backstop_seconds, Status::converged);
  Search(run, *problem, budget).go();
}

}  // namespace quboswarm
