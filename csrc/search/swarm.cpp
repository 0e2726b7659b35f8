// The loop of the default search.
//
// `particles` turns are in flight at any time. Turn t is planned at the moment when turn
// t - particles is learnt from, and turns are learnt from in order. So every decision is the same
// at any thread count, and yet no thread waits at a barrier.
#include "search/swarm.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <deque>
#include <limits>
#include <mutex>

#include "cpu/feasible.hpp"
#include "cpu/movers.hpp"
#include "cpu/threads.hpp"
#include "search/budget.hpp"
#include "search/devices.hpp"
#include "search/exact.hpp"
#include "search/mover_source.hpp"
#include "search/planner.hpp"
#include "search/runners_up.hpp"

namespace quboswarm {
namespace {

std::vector<Mover> movers_of(const std::string& method, const Landscape& landscape) {
  if (method == "tabu") return {Mover::tabu};
  if (method == "anneal") return {Mover::anneal};
  if (method == "bifurcation") return {Mover::bifurcation};
  std::vector movers{Mover::tabu, Mover::anneal, Mover::bifurcation, Mover::follow};
  // It needs thousands of steps, and two floats for each variable of each lane.
  constexpr std::int32_t kMaxToBifurcate = 200'000;
  if (landscape.n > kMaxToBifurcate) std::erase(movers, Mover::bifurcation);
  if (!landscape.structure.empty()) movers.push_back(Mover::feasible);
  // For the benchmark's ablation.
  if (const char* const without = std::getenv("QUBOSWARM_WITHOUT")) {
    std::erase_if(movers, [&](Mover mover) { return name_of(mover) == without; });
  }
  return movers;
}

class Swarm {
 public:
  Swarm(Run& run, const Landscape& landscape, const std::vector<Mover>& movers,
        const Budget& budget)
      : run_(run),
        landscape_(landscape),
        budget_(budget),
        rules_{
            .landscape = landscape,
            .target = run.options.target ? landscape.energy_bound(*run.options.target, false)
                                         : std::numeric_limits<Energy>::min(),
            .wanted = static_cast<std::int32_t>(std::min<std::int64_t>(run.options.solutions, 256)),
            .may_merge = std::ranges::count(movers, Mover::follow) > 0,
            .may_polish = landscape.has_dense() && std::ranges::count(movers, Mover::tabu) > 0},
        source_(run, landscape, budget.cpu_seconds),
        first_backend_(make_backend()),
        planner_(landscape, *first_backend_, movers, budget, run.seed, run.starts) {}

  void search() {
    top_up();
    cpu::run_team(static_cast<int>(std::min<std::int64_t>(run_.threads, budget_.particles)),
                  [this](int thread) {
                    try {
                      work(thread == 0 ? *first_backend_ : *make_backend());
                    } catch (...) {
                      run_.stop.request(Status::stopped);
                      throw;
                    }
                  });
    // Of the turns that met the target, the first counts.
    for (const Slot& slot : slots_) {
      done_ += slot.outcome.work;
      if (!slot.met_target) continue;
      offer(slot.outcome);
      break;
    }
    if (last_turn_ > taken_) run_.iterations = budget_.iterations_in(done_);
    const auto best = run_.best.best();
    if (best && run_.meets_target(*best)) run_.stop.request(Status::target);
    if (!run_.stop.reason()) {
      run_.iterations = run_.options.iterations.value_or(run_.iterations);
      run_.stop.request(budget_.status);
    }
  }

 private:
  struct Slot {
    Turn turn;
    Outcome outcome{};
    bool landed = false;
    bool met_target = false;
  };

  [[nodiscard]] std::unique_ptr<MoverBackend> make_backend() const {
    auto backend = source_.make_backend();
    if (landscape_.structure.empty()) return backend;
    return cpu::with_feasible(std::move(backend), landscape_, cpu::kernels());
  }

  void top_up() {
    while (std::ssize(slots_) < budget_.particles && planner_.work() < budget_.work) {
      slots_.push_back({.turn = planner_.plan()});
    }
  }

  void work(MoverBackend& backend) {
    const auto host = cpu::make_movers(landscape_, cpu::kernels());
    std::unique_lock lock(mutex_);
    while (!slots_.empty() && learnt_ <= last_turn_ && !run_.stop.reason()) {
      if (taken_ == learnt_ + std::ssize(slots_) || taken_ > last_turn_) {
        wait(lock);
        continue;
      }
      const std::int64_t number = taken_++;
      Slot& slot = slots_[number - learnt_];
      lock.unlock();
      Halt halt(run_.stop, last_turn_, number);
      slot.outcome = take_turn(slot.turn, rules_, backend, *host, halt);
      slot.met_target = meets_target(slot.outcome);
      if (!slot.met_target) offer(slot.outcome);
      lock.lock();
      land(slot, number);
      lock.unlock();
      changed_.notify_all();
      run_.stop.requested();
      lock.lock();
    }
  }

  /// Keeps the calling thread polling while others work.
  void wait(std::unique_lock<std::mutex>& lock) {
    changed_.wait_for(lock, std::chrono::milliseconds(2));
    // Earlier turns get a moment to meet the target too, so that the seed decides which wins.
    constexpr double kGraceSeconds = 0.02;
    if (run_.stop.seconds() > met_at_ + kGraceSeconds) run_.stop.request(Status::target);
    lock.unlock();
    run_.stop.requested();
    lock.lock();
  }

  void land(Slot& slot, std::int64_t number) {
    slot.landed = true;
    if (slot.met_target && number < last_turn_) {
      last_turn_ = number;
      met_at_ = std::min(met_at_, run_.stop.seconds());
    }
    while (!slots_.empty() && slots_.front().landed && !run_.stop.reason()) {
      Slot& first = slots_.front();
      done_ += first.outcome.work;
      run_.iterations = budget_.iterations_in(done_);
      if (first.met_target) {
        run_.stop.request(Status::target);
        return;
      }
      planner_.learn(first.turn, std::move(first.outcome));
      slots_.pop_front();
      ++learnt_;
      top_up();
    }
  }

  [[nodiscard]] bool meets_target(const Outcome& outcome) const {
    return !outcome.found.empty() && run_.options.target &&
           outcome.found[0].energy <= landscape_.energy_bound(*run_.options.target) &&
           run_.meets_target(run_.objective_of(outcome.found[0], landscape_));
  }

  void offer(const Outcome& outcome) {
    for (const Candidate& candidate : outcome.found) run_.offer(candidate, landscape_);
  }

  Run& run_;
  const Landscape& landscape_;
  const Budget& budget_;
  TurnRules rules_;
  MoverSource source_;
  std::unique_ptr<MoverBackend> first_backend_;
  Planner planner_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Slot> slots_;  ///< The turns from number `learnt_` on.
  std::int64_t learnt_ = 0;
  std::int64_t taken_ = 0;
  Work done_ = 0;
  /// The first turn that met the target, and when one first did.
  std::atomic<std::int64_t> last_turn_ = std::numeric_limits<std::int64_t>::max();
  double met_at_ = std::numeric_limits<double>::infinity();
};

}  // namespace

void search_swarm(Run& run) {
  const Budget budget(run);
  // A named device must exist even if no search follows. "auto" waits to see the landscape.
  run.result.device = place(run.options.device, 0).name();
  for (const Bits& start : run.starts) run.offer(start);
  if (run.stop.reason() || solve_exactly(run)) return;

  const auto landscape = Landscape::of(run.model, run.stop);
  if (budget.backstop_seconds) run.stop.limit(*budget.backstop_seconds, Status::converged);
  if (run.options.method == "swarm") run.result.structure = landscape->structure.description;
  const auto offer_minimum = [&] { run.offer(landscape->to_model(landscape->scales.minimum)); };
  // Where the first turn takes a while, there is an answer to show before it.
  constexpr Work kNoticeable = 5e6;
  if (budget.iteration_work > kNoticeable) offer_minimum();
  Swarm(run, *landscape, movers_of(run.options.method, *landscape), budget).search();
  if (!run.best.best()) offer_minimum();
  add_runners_up(run, *landscape);
}

}  // namespace quboswarm
