// The loop of the default search.
//
// Several turns are in flight at any time. They are learnt from in order, and new ones are planned
// only at those moments. So every decision is the same at any thread count, and yet no thread
// waits at a barrier.
#include "swarm/loop.hpp"

#include <algorithm>
#include <chrono>
#include <deque>
#include <limits>
#include <mutex>

#include "base/threads.hpp"
#include "swarm/card.hpp"
#include "swarm/planner.hpp"

namespace quboswarm {
namespace {

class Loop final : public Turns {
 public:
  Loop(Run& run, Views views, const Budget& budget)
      : run_(run),
        views_(std::move(views)),
        budget_(budget),
        lineup_(run, views_),
        first_movers_(lineup_.make_movers()),
        board_{
            .archive = Archive(views_.landscape && run.model.plain() && views_.landscape->mirrored),
            .done = budget.spent},
        planner_(make_planner()),
        card_(run, views_, lineup_, budget_, board_) {}

  Work take_until(Work pause) override {
    if (run_.stop.reason()) return board_.done;
    pause -= budget_.spent;
    // Threads that have no turn to take would only slow a short search.
    fly_until(std::min(pause, budget_.breadth.widens_at));
    fly_until(pause);
    const std::scoped_lock lock(board_.mutex);
    // Of the turns that met the target, the first counts.
    for (const Slot& slot : slots_) {
      if (board_.card_met_target) break;
      board_.done += slot.outcome.work;
      if (!slot.met_target) continue;
      offer(slot.outcome);
      break;
    }
    if (last_turn_ > taken_) run_.iterations = budget_.iterations_in(board_.done);
    const auto best = run_.best.best();
    if (best && run_.meets_target(*best)) run_.stop.request(Status::target);
    return board_.done;
  }

  [[nodiscard]] bool has_work() const override { return planner_.has_work(); }

  void finish() override {
    take_until(std::numeric_limits<Work>::infinity());
    if (!run_.stop.reason()) {
      run_.iterations = run_.options.iterations.value_or(run_.iterations);
      run_.stop.request(budget_.status);
    }
  }

 private:
  struct Slot {
    Planner::Plan plan;
    Outcome outcome{};
    bool landed = false;
    bool met_target = false;
  };

  Planner make_planner() {
    Planner::Terms terms{.seed = run_.seed,
                         .budget = budget_.work - budget_.spent,
                         .breadth = budget_.breadth,
                         .most = budget_.most_work};
    for (const Bits& x : run_.starts)
      terms.starts.push_back(std::make_shared<Scored>(run_.model.score(x)));
    return {lineup_.prospects_of(first_movers_), board_.archive, std::move(terms)};
  }

  void fly_until(Work pause) {
    if (run_.stop.reason() || last_turn_ < taken_) return;
    pause_ = pause;
    {
      const std::scoped_lock lock(board_.mutex);
      top_up();
      card_.start_if_due();
    }
    if (slots_.empty()) return;
    const auto team = std::min<std::int64_t>(run_.threads, budget_.breadth.at(pause));
    run_team(static_cast<int>(team), [this](int thread) {
      try {
        const Movers own = thread == 0 ? Movers() : lineup_.make_movers();
        work(thread == 0 ? first_movers_ : own);
      } catch (...) {
        run_.stop.request(Status::stopped);
        throw;
      }
    });
  }

  void top_up() {
    while (std::ssize(slots_) < budget_.breadth.at(planner_.work()) && planner_.has_work() &&
           planner_.work() < pause_) {
      slots_.push_back({.plan = planner_.plan()});
    }
  }

  void work(const Movers& movers) {
    std::unique_lock lock(board_.mutex);
    while ((!slots_.empty() || card_.holds_up()) && learnt_ <= last_turn_ && !run_.stop.reason()) {
      if (taken_ == learnt_ + std::ssize(slots_) || taken_ > last_turn_) {
        wait(lock);
        learn();
        continue;
      }
      const std::int64_t number = taken_++;
      Slot& slot = slots_[number - learnt_];
      lock.unlock();
      Halt halt(run_.stop, last_turn_, number);
      slot.plan.turn.bar = run_.best.bar();
      slot.outcome = movers[slot.plan.mover]->take(slot.plan.turn, halt);
      slot.met_target = !slot.outcome.found.empty() && run_.meets_target(slot.outcome.found[0]);
      if (!slot.met_target) offer(slot.outcome);
      lock.lock();
      land(slot, number);
      lock.unlock();
      board_.changed.notify_all();
      run_.stop.requested();  // it reads the clock, and polls the caller
      lock.lock();
    }
  }

  /// Keeps the calling thread polling while others work.
  void wait(std::unique_lock<std::mutex>& lock) {
    board_.changed.wait_for(lock, std::chrono::milliseconds(2));
    // Earlier turns get a moment to meet the target too, so that the seed decides which wins.
    constexpr double kGraceSeconds = 0.02;
    if (card_.holds_up()) met_at_ = std::max(met_at_, run_.stop.seconds());
    if (run_.stop.seconds() > met_at_ + kGraceSeconds) run_.stop.request(Status::target);
    lock.unlock();
    run_.stop.requested();  // it reads the clock, and polls the caller
    lock.lock();
  }

  void land(Slot& slot, std::int64_t number) {
    slot.landed = true;
    if (slot.met_target && number < last_turn_) {
      last_turn_ = number;
      met_at_ = std::min(met_at_, run_.stop.seconds());
    }
    learn();
  }

  void learn() {
    while (!slots_.empty() && slots_.front().landed && !card_.holds_up() && !run_.stop.reason()) {
      Slot& first = slots_.front();
      board_.done += first.outcome.work;
      run_.iterations = budget_.iterations_in(board_.done);
      if (first.met_target) {
        run_.stop.request(Status::target);
        return;
      }
      planner_.learn(first.plan, std::move(first.outcome));
      slots_.pop_front();
      ++learnt_;
      top_up();
      card_.start_if_due();
      if (card_.holds_up()) board_.changed.notify_all();
    }
  }

  void offer(const Outcome& outcome) {
    for (const Scored& solution : outcome.found) run_.best.offer(solution);
  }

  Run& run_;
  Views views_;
  Budget budget_;
  Lineup lineup_;
  Movers first_movers_;
  Board board_;
  Planner planner_;
  Card card_;

  std::deque<Slot> slots_;  ///< The turns from number `learnt_` on.
  std::int64_t learnt_ = 0;
  std::int64_t taken_ = 0;
  Work pause_ = 0;
  /// The first turn that met the target, and when one first did.
  std::atomic<std::int64_t> last_turn_ = std::numeric_limits<std::int64_t>::max();
  double met_at_ = std::numeric_limits<double>::infinity();
};

}  // namespace

std::unique_ptr<Turns> plan_turns(Run& run, Views views, const Budget& budget) {
  return std::make_unique<Loop>(run, std::move(views), budget);
}

}  // namespace quboswarm
