#include "search/scheduler.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace quboswarm {
namespace {

Work shortest_task(const Prior& prior) {
  // On a huge problem, a rough answer soon is worth more than a better one late.
  constexpr Work kSoon = 1e8;
  return std::min(std::max(prior.fewest_steps * prior.step_work, 2 * prior.overhead), kSoon);
}

/// Returns whether `a` is better by more than rounding.
bool is_clearly_below(Score a, Score b) {
  return Score{a.violation, a.cost + 1e-12 * std::abs(a.cost)} < b;
}

auto& part(auto& share, bool from_elite) { return from_elite ? share.from_elite : share.fresh; }

}  // namespace

Scheduler::Scheduler(std::vector<Prior> priors, ElitePool& pool, Terms terms)
    : priors_(std::move(priors)),
      pool_(pool),
      terms_(std::move(terms)),
      statistics_(priors_),
      credits_(priors_.size()),
      records_(priors_.size()) {
  for (const Elite& start : terms_.starts) pool_.add(*start);
  if (!pool_.members().empty()) best_ = *pool_.members()[0];
}

Work Scheduler::budget() const {
  if (terms_.may_conclude && same_finds_ >= parameters.conclusive_finds) return 0;
  // A best that several tasks have found is likely the last. Otherwise it takes longer to tell.
  constexpr int kEnoughConfirmations = 4;
  constexpr Work kBrief = 5e8;
  const Work wanted = confirmations_ >= kEnoughConfirmations
                          ? 4 * improved_at_
                          : std::max(10 * improved_at_, std::min(20 * terms_.budget, kBrief));
  return std::max(terms_.budget, std::min(wanted, terms_.most));
}

Work Scheduler::full_task() const {
  // It is a shrinking share of all the work so far, so the total grows as a power of the tasks.
  const Prior& leading = priors_[statistics_.leading()];
  const auto tasks = static_cast<double>(terms_.concurrency.at(work_));
  const double width = std::max(1.0, tasks / Concurrency::kDefault);
  const Work grown = work_ / (width / leading.growth + full_tasks_ / parameters.growth_decay);
  // Toward the end of a budget, tasks shorten again, so that the threads finish together.
  const Work all = budget();
  const Work fitting = std::clamp(2 * (all - work_), all / 16, all / 2) / tasks;
  return std::max(shortest_task(leading), std::min(grown, fitting));
}

Scheduler::Plan Scheduler::choose(const std::vector<HeuristicStatistics::Share>& shares,
                                  Work full) const {
  Plan plan{};
  Work soonest = std::numeric_limits<Work>::infinity();
  for (std::size_t heuristic = 0; heuristic < shares.size(); ++heuristic) {
    const double both = shares[heuristic].fresh + shares[heuristic].from_elite;
    const Work length = std::max(shortest_task(priors_[heuristic]),
                                 full * std::min(1.0, both / parameters.full_task_share));
    for (const bool from_elite : {false, true}) {
      const double share = part(shares[heuristic], from_elite);
      if (share == 0) continue;
      const Work wait = (length - part(credits_[heuristic], from_elite)) / share;
      if (wait >= soonest) continue;
      soonest = wait;
      plan = {heuristic, {.from_elite = from_elite, .work = length}};
    }
  }
  return plan;
}

Scheduler::Plan Scheduler::plan() {
  const Work full = full_task();
  const auto shares = statistics_.shares(!pool_.members().empty());
  Plan plan = repeat_ ? *repeat_ : choose(shares, full);
  repeat_.reset();
  Task& task = plan.task;
  if (parameters.fixed_task > 0) task.work = parameters.fixed_task;
  for (std::size_t heuristic = 0; heuristic < shares.size(); ++heuristic) {
    credits_[heuristic].fresh += shares[heuristic].fresh * task.work;
    credits_[heuristic].from_elite += shares[heuristic].from_elite * task.work;
  }
  part(credits_[plan.heuristic], task.from_elite) -= task.work;

  task.seed = random_key(terms_.seed, planned_, 0);
  task.step_work = priors_[plan.heuristic].step_work;
  task.records = records_[plan.heuristic];
  task.elites = pool_.members();
  if (planned_ < std::ssize(terms_.starts)) task.start = terms_.starts[planned_];
  ++planned_;
  full_tasks_ += std::min(1.0, task.work / full);
  work_ += task.work;
  return plan;
}

void Scheduler::adopt(const Scored& solution) {
  if (!best_ || is_clearly_below(solution, *best_)) {
    statistics_.note_outside_best();
    best_ = solution;
    improved_at_ = learnt_;
    confirmations_ = same_finds_ = 0;
  }
  pool_.add(solution);
}

void Scheduler::learn(const Plan& plan, TaskResult outcome) {
  if (outcome.found.empty()) return;
  const Task& task = plan.task;
  work_ += outcome.work - task.work;
  part(credits_[plan.heuristic], task.from_elite) -= outcome.work - task.work;
  priors_[plan.heuristic].step_work = outcome.step_work;
  records_[plan.heuristic] = std::move(outcome.records);
  if (task.from_elite) {
    statistics_.note_from_elite(plan.heuristic, outcome.found[0] < *task.elites[0]);
  } else if (!task.start && statistics_.note_fresh(plan.heuristic, outcome.work, outcome.own)) {
    repeat_ = Plan{plan.heuristic, {.work = task.work}};
  }
  learnt_ += outcome.work;
  const auto& members = pool_.members();
  // The pool may also have improved through another scheduler.
  const Score best =
      members.empty() ? outcome.found[0] : std::min<Score>(outcome.found[0], *members[0]);
  const bool improved = !best_ || is_clearly_below(best, *best_);
  if (best_) {
    const double drop = best_->violation > best.violation ? best_->violation - best.violation
                                                          : best_->cost - best.cost;
    statistics_.note_progress(plan.heuristic, improved ? drop / outcome.work : 0);
  }
  if (improved) {
    improved_at_ = learnt_;
    confirmations_ = same_finds_ = 0;
  }
  best_ = best;
  confirmations_ += !task.from_elite && !is_clearly_below(best, outcome.own) ? 1 : 0;
  // Those after the task's own best depend on what other threads had found.
  for (Scored& solution : outcome.found) {
    const bool last = solution == outcome.own;
    // The same value alone shows little, as a plateau is easy to find again.
    if (last && !task.from_elite && !task.start && pool_.is_best(solution.x)) ++same_finds_;
    pool_.add(std::move(solution));
    if (last) break;
  }
}

}  // namespace quboswarm
