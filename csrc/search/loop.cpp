// This loop hands the scheduler's tasks to the threads.
//
// Several tasks are under way at any time. The scheduler learns from them in order, and plans new
// ones only at those moments. So if the search must repeat, every decision is the same at any
// thread count, and yet no thread waits at a barrier.
#include "search/loop.hpp"

#include <algorithm>
#include <chrono>
#include <deque>
#include <limits>
#include <mutex>

#include "base/text.hpp"
#include "base/threads.hpp"
#include "search/gpu_worker.hpp"
#include "search/scheduler.hpp"

namespace quboswarm {
namespace {

class Loop final : public Tasks {
 public:
  Loop(SolveContext& context, Formulations formulations, const Budget& budget)
      : context_(context),
        formulations_(std::move(formulations)),
        budget_(budget),
        portfolio_(context, formulations_),
        first_heuristics_(portfolio_.make_heuristics()),
        shared_{.pool = ElitePool(context.model.domains(), formulations_.qubo &&
                                                               context.model.is_qubo() &&
                                                               formulations_.qubo->symmetric),
                .done = budget.spent},
        scheduler_(make_scheduler()),
        gpu_(context, formulations_, portfolio_, budget_, shared_) {
    announce();
  }

  Work work_until(Work pause) override {
    if (context_.stop.reason()) return shared_.done;
    pause -= budget_.spent;
    // Threads that have no task to take would only slow a short search.
    run_until(std::min(pause, budget_.concurrency.widens_at));
    run_until(pause);
    const std::scoped_lock lock(shared_.mutex);
    // Of the tasks that met the target, the first counts.
    for (const Slot& slot : slots_) {
      if (shared_.gpu_found_enough) break;
      shared_.done += slot.outcome.work;
      if (!slot.is_enough) continue;
      const std::string& name = first_heuristics_[slot.plan.heuristic]->name;
      context_.statistics.add(kHeuristic, name, 0, 0, offer(slot.outcome, name));
      break;
    }
    if (last_task_ > taken_) context_.iterations = budget_.iterations_in(shared_.done);
    context_.stop_if_enough();
    return shared_.done;
  }

  [[nodiscard]] bool has_work() const override { return scheduler_.has_work(); }

  void finish() override {
    work_until(kNoEnd);
    if (!context_.stop.reason()) {
      context_.iterations = context_.options.iterations.value_or(context_.iterations);
      context_.stop.request(budget_.status);
    }
  }

 private:
  struct Slot {
    Scheduler::Plan plan;
    TaskResult outcome{};
    bool finished = false;
    bool is_enough = false;
  };

  void announce() {
    std::string names;
    for (const auto& heuristic : first_heuristics_) {
      const Prior prior = heuristic->prior();
      if (first_heuristics_.size() > 1 && prior.suitability == 0 && !prior.only_improves())
        continue;
      context_.statistics.add(kHeuristic, heuristic->name);
      if (context_.log.on()) names += (names.empty() ? " with " : ", ") + heuristic->name;
    }
    if (!context_.log.on()) return;
    const auto [variables, constraints] = formulations_.mixed ? formulations_.mixed->problem.size()
                                          : formulations_.constrained
                                              ? formulations_.constrained->problem.size()
                                              : ProblemSize{formulations_.qubo->n};
    context_.log.event("search", text(counted(variables, "variable"), " and ",
                                      counted(constraints, "constraint"), names));
  }

  Scheduler make_scheduler() {
    Scheduler::Terms terms{.seed = context_.seed,
                           .budget = budget_.work - budget_.spent,
                           .concurrency = budget_.concurrency,
                           .most = budget_.most_work,
                           .may_conclude = budget_.may_conclude && !formulations_.constrained};
    for (const Solution& x : context_.starts)
      terms.starts.push_back(std::make_shared<Scored>(context_.model.score(x)));
    return {portfolio_.priors_of(first_heuristics_), shared_.pool, std::move(terms)};
  }

  void run_until(Work pause) {
    if (context_.stop.reason() || last_task_ < taken_) return;
    pause_ = pause;
    {
      const std::scoped_lock lock(shared_.mutex);
      top_up();
      gpu_.start_if_due();
    }
    if (slots_.empty()) return;
    const auto team = std::min<std::int64_t>(context_.threads - context_.lent_threads,
                                             budget_.concurrency.at(pause));
    run_team(static_cast<int>(team), [this](int thread) {
      try {
        const Heuristics own = thread == 0 ? Heuristics() : portfolio_.make_heuristics();
        work(thread == 0 ? first_heuristics_ : own);
      } catch (...) {
        context_.stop.request(Status::stopped);
        throw;
      }
    });
  }

  void top_up() {
    for (const Scored& solution : context_.take_shared()) scheduler_.adopt(solution);
    while (std::ssize(slots_) < budget_.concurrency.at(scheduler_.work()) &&
           scheduler_.has_work() && scheduler_.work() < pause_) {
      slots_.push_back({.plan = scheduler_.plan()});
    }
  }

  void work(const Heuristics& heuristics) {
    std::unique_lock lock(shared_.mutex);
    while ((!slots_.empty() || gpu_.holds_up()) && learnt_ <= last_task_ &&
           !context_.stop.reason()) {
      if (taken_ == learnt_ + std::ssize(slots_) || taken_ > last_task_) {
        wait(lock);
        learn();
        continue;
      }
      const std::int64_t number = taken_++;
      Slot& slot = slots_[number - learnt_];
      lock.unlock();
      run_task(*heuristics[slot.plan.heuristic], slot, number);
      lock.lock();
      finish_task(slot, number);
      lock.unlock();
      shared_.changed.notify_all();
      context_.stop.requested();  // This reads the clock, and polls the caller.
      lock.lock();
    }
  }

  void run_task(Heuristic& heuristic, Slot& slot, std::int64_t number) {
    Statistics::Call call(context_.statistics, kHeuristic, heuristic.name);
    Halt halt(context_.stop, last_task_, number);
    slot.plan.task.cutoff = context_.incumbent.cutoff();
    slot.outcome = heuristic.perform(slot.plan.task, halt);
    slot.is_enough =
        !slot.outcome.found.empty() && context_.incumbent.is_enough(slot.outcome.found[0]);
    if (!slot.is_enough) call.succeeded = offer(slot.outcome, heuristic.name);
  }

  /// Keeps the calling thread polling while others work.
  void wait(std::unique_lock<std::mutex>& lock) {
    shared_.changed.wait_for(lock, std::chrono::milliseconds(2));
    // Earlier tasks get a moment to meet the target too, so that the seed decides which wins.
    constexpr double kGraceSeconds = 0.02;
    if (gpu_.holds_up()) met_at_ = std::max(met_at_, context_.stop.seconds());
    if (context_.stop.seconds() > met_at_ + kGraceSeconds) context_.stop.request(Status::target);
    lock.unlock();
    context_.stop.requested();  // This reads the clock, and polls the caller.
    lock.lock();
  }

  void finish_task(Slot& slot, std::int64_t number) {
    slot.finished = true;
    if (slot.is_enough && number < last_task_) {
      last_task_ = number;
      met_at_ = std::min(met_at_, context_.stop.seconds());
    }
    learn();
  }

  void learn() {
    while (!slots_.empty() && slots_.front().finished && !gpu_.holds_up() &&
           !context_.stop.reason()) {
      Slot& first = slots_.front();
      shared_.done += first.outcome.work;
      context_.iterations = budget_.iterations_in(shared_.done);
      if (first.is_enough) {
        context_.stop.request(Status::target);
        return;
      }
      scheduler_.learn(first.plan, std::move(first.outcome));
      slots_.pop_front();
      ++learnt_;
      top_up();
      gpu_.start_if_due();
      if (gpu_.holds_up()) shared_.changed.notify_all();
    }
  }

  /// Returns whether it gave a new incumbent.
  bool offer(const TaskResult& outcome, std::string_view by) {
    bool improved = false;
    for (const Scored& solution : outcome.found) improved |= context_.incumbent.offer(solution, by);
    return improved;
  }

  SolveContext& context_;
  Formulations formulations_;
  Budget budget_;
  Portfolio portfolio_;
  Heuristics first_heuristics_;
  SharedPool shared_;
  Scheduler scheduler_;
  GpuWorker gpu_;

  std::deque<Slot> slots_;  ///< It holds the tasks from number `learnt_` on.
  std::int64_t learnt_ = 0;
  std::int64_t taken_ = 0;
  Work pause_ = 0;
  /// This is the first task that met the target, and when one first did.
  std::atomic<std::int64_t> last_task_ = std::numeric_limits<std::int64_t>::max();
  double met_at_ = std::numeric_limits<double>::infinity();
};

}  // namespace

std::unique_ptr<Tasks> schedule_tasks(SolveContext& context, Formulations formulations,
                                      const Budget& budget) {
  return std::make_unique<Loop>(context, std::move(formulations), budget);
}

}  // namespace quboswarm
