#include "swarm/card.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "base/text.hpp"
#include "cuda/backend.hpp"
#include "swarm/gpu_check.hpp"
#include "swarm/planner.hpp"

namespace quboswarm {
namespace {

constexpr Work kNever = std::numeric_limits<Work>::infinity();

}  // namespace

Card::Card(Run& run, const Views& views, const Lineup& lineup, const Budget& budget, Board& board)
    : run_(run),
      landscape_(views.landscape.get()),
      lineup_(lineup),
      budget_(budget),
      board_(board),
      where_(place(run.options.device)),
      starts_at_(kNever) {
  if (landscape_ == nullptr) {
    if (where_.gpu) where_.fall_back("constraints, integers and products are searched on the CPU");
    return;
  }
  // A core solves smaller problems, and easy ones, sooner than a driver starts.
  constexpr std::int32_t kFewestVariables = 1000;
  constexpr Work kEasy = 2e8;
  constexpr Work kSettingUp = 4e9;
  if (where_.gpu || run.simulated_gpu) {
    set_up();
    starts_at_ = due_ = board.done;
  } else if (is_auto(run.options.device) && landscape_->n >= kFewestVariables &&
             repays_gpu(budget.cpu_seconds)) {
    starts_at_ = std::max(board.done, kEasy);
    due_ = starts_at_ + std::min(kSettingUp, budget.work / 4);
  }
}

Card::~Card() {
  if (thread_.joinable()) {
    {
      const std::scoped_lock lock(board_.mutex);
      last_turn_ = -1;
    }
    board_.changed.notify_all();
    thread_.join();
  }
  if (has_helped_ || landscape_ == nullptr) run_.result.device = where_.name();
  std::vector<std::string>& warnings = run_.result.warnings;
  for (const std::string& warning : where_.warnings) {
    if (std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
  }
}

void Card::start_if_due() {
  if (board_.done < starts_at_) return;
  starts_at_ = kNever;
  thread_ = std::thread([this] { work(); });
  flying_ = true;
}

bool Card::set_up() {
  if (run_.simulated_gpu) {
    movers_ = lineup_.make_movers(run_.simulated_gpu(*landscape_));
    return true;
  }
  const GpuCheck check = landscape_->is_sparse() ? check_sparse_movers : check_dense_movers;
  Stop stop({}, [this] { return last_turn_ < 0 || run_.stop.requested(); });
  where_ = place(run_.options.device, check, stop);
  if (!where_.gpu) return false;
  movers_ = lineup_.make_movers(cuda::make_backend(*where_.gpu, *landscape_, stop));
  return true;
}

void Card::work() noexcept {
  try {
    if (!movers_.empty() || set_up()) take_turns();
  } catch (const Interrupted&) {  // NOLINT(bugprone-empty-catch): the search has ended
  } catch (const std::exception& error) {
    if (movers_.empty()) {
      where_.fall_back(error.what());
    } else {
      where_.warnings.push_back(
          text(where_.name(), " failed, and the search went on without it: ", error.what()));
    }
  }
  {
    const std::scoped_lock lock(board_.mutex);
    flying_ = false;
  }
  board_.changed.notify_all();
}

void Card::take_turns() {
  std::unique_lock lock(board_.mutex);
  if (!await_due(lock)) return;
  const auto threads = [&](Work work) { return static_cast<double>(budget_.breadth.at(work)); };
  const auto own_share = [&](Work work) { return (work - due_) / threads(work); };
  Planner planner(lineup_.prospects_of(movers_), board_.archive,
                  {.seed = random_key(run_.seed, 0, 1),
                   .budget = own_share(std::max(budget_.work, budget_.most_work)),
                   .breadth = {1}});
  while (planner.has_work() && last_turn_ >= 0 && !run_.stop.reason()) {
    Planner::Plan plan = planner.plan();
    const Work began = due_;
    due_ += plan.turn.work * threads(began);
    lock.unlock();
    board_.changed.notify_all();

    Halt halt(run_.stop, last_turn_, 0);
    plan.turn.bar = run_.best.bar();
    Outcome outcome = movers_[plan.mover]->take(plan.turn, halt);

    lock.lock();
    // A turn that cost more than was planned is due later.
    due_ = std::max(due_, began + outcome.work * threads(began));
    board_.changed.notify_all();
    if (!await_due(lock)) return;
    has_helped_ = true;
    for (const Scored& solution : outcome.found) run_.best.offer(solution);
    if (!outcome.found.empty() && run_.meets_target(outcome.found[0])) {
      board_.card_met_target = true;
      run_.stop.request(Status::target);
    }
    planner.learn(plan, std::move(outcome));
  }
}

bool Card::await_due(std::unique_lock<std::mutex>& lock) {
  if (!budget_.repeats) return true;
  board_.changed.wait(lock, [this] { return board_.done >= due_ || last_turn_ < 0; });
  return last_turn_ >= 0 && !run_.stop.reason();
}

}  // namespace quboswarm
