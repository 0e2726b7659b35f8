#include "search/gpu_worker.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/text.hpp"
#include "qubo/cuda/backend.hpp"
#include "search/gpu_check.hpp"
#include "search/scheduler.hpp"

namespace quboswarm {

GpuWorker::GpuWorker(SolveContext& context, const Formulations& formulations,
                     const Portfolio& portfolio, const Budget& budget, SharedPool& shared)
    : context_(context),
      qubo_(formulations.mixed ? nullptr : formulations.qubo.get()),
      portfolio_(portfolio),
      budget_(budget),
      shared_(shared),
      where_(place(context.options.device)),
      starts_at_(kNoEnd) {
  if (qubo_ == nullptr) {
    if (where_.gpu)
      where_.fall_back("constraints, integers, reals and products are searched on the CPU");
    return;
  }
  // A core solves smaller problems, and easy ones, sooner than a driver starts.
  constexpr std::int32_t kFewestVariables = 1000;
  constexpr Work kEasy = 2e8;
  constexpr Work kSettingUp = 4e9;
  if (where_.gpu || context.simulated_gpu) {
    set_up();
    starts_at_ = due_ = shared.done;
  } else if (is_auto(context.options.device) && qubo_->n >= kFewestVariables &&
             repays_gpu(budget.cpu_seconds)) {
    starts_at_ = std::max(shared.done, kEasy);
    due_ = starts_at_ + std::min(kSettingUp, budget.work / 4);
  }
}

GpuWorker::~GpuWorker() {
  if (thread_.joinable()) {
    {
      const std::scoped_lock lock(shared_.mutex);
      last_task_ = -1;
    }
    shared_.changed.notify_all();
    thread_.join();
  }
  if (has_helped_ || !is_auto(context_.options.device)) context_.result.device = where_.name();
  std::vector<std::string>& warnings = context_.result.warnings;
  for (const std::string& warning : where_.warnings) {
    if (std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
  }
}

void GpuWorker::start_if_due() {
  if (shared_.done < starts_at_) return;
  starts_at_ = kNoEnd;
  thread_ = std::thread([this] { work(); });
  running_ = true;
}

bool GpuWorker::set_up() {
  if (context_.simulated_gpu) {
    heuristics_ = portfolio_.make_heuristics(context_.simulated_gpu(*qubo_));
    return true;
  }
  const GpuCheck check = qubo_->is_sparse() ? check_sparse_heuristics : check_dense_heuristics;
  Stop stop({}, [this] { return last_task_ < 0 || context_.stop.requested(); });
  where_ = place(context_.options.device, check, stop);
  if (!where_.gpu) return false;
  heuristics_ = portfolio_.make_heuristics(cuda::make_backend(*where_.gpu, *qubo_, stop));
  return true;
}

void GpuWorker::work() noexcept {
  try {
    if (!heuristics_.empty() || set_up()) run_tasks();
  } catch (const Interrupted&) {  // NOLINT(bugprone-empty-catch): the search has ended
  } catch (const std::exception& error) {
    if (heuristics_.empty()) {
      where_.fall_back(error.what());
    } else {
      where_.warnings.push_back(
          text(where_.name(), " failed, and the search went on without it: ", error.what()));
    }
  }
  {
    const std::scoped_lock lock(shared_.mutex);
    running_ = false;
  }
  shared_.changed.notify_all();
}

void GpuWorker::run_tasks() {
  std::unique_lock lock(shared_.mutex);
  if (!await_due(lock)) return;
  const auto threads = [&](Work work) { return static_cast<double>(budget_.concurrency.at(work)); };
  const auto own_share = [&](Work work) { return (work - due_) / threads(work); };
  Scheduler scheduler(portfolio_.priors_of(heuristics_), shared_.pool,
                      {.seed = random_key(context_.seed, 0, 1),
                       .budget = is_paced_ ? own_share(budget_.work) : kNoEnd,
                       .concurrency = {1}});
  while (scheduler.has_work() && last_task_ >= 0 && !context_.stop.reason()) {
    Scheduler::Plan plan = scheduler.plan();
    const Work began = due_;
    due_ += plan.task.work * threads(began);
    lock.unlock();
    shared_.changed.notify_all();

    Halt halt(context_.stop, last_task_, 0);
    plan.task.cutoff = context_.incumbent.cutoff();
    Heuristic& heuristic = *heuristics_[plan.heuristic];
    const double started = context_.stop.seconds();
    TaskResult outcome = heuristic.perform(plan.task, halt);
    const double seconds = context_.stop.seconds() - started;

    lock.lock();
    // A task that cost more than was planned is due later.
    due_ = std::max(due_, began + outcome.work * threads(began));
    shared_.changed.notify_all();
    if (!await_due(lock)) return;
    has_helped_ = true;
    bool improved = false;
    for (const Scored& each : outcome.found)
      improved |= context_.incumbent.offer(each, heuristic.name);
    context_.statistics.add(kHeuristic, heuristic.name, 1, seconds, improved);
    if (!outcome.found.empty() && context_.incumbent.is_enough(outcome.found[0])) {
      shared_.gpu_found_enough = true;
      context_.stop.request(Status::target);
    }
    scheduler.learn(plan, std::move(outcome));
  }
}

bool GpuWorker::await_due(std::unique_lock<std::mutex>& lock) {
  if (!is_paced_) return true;
  shared_.changed.wait(lock, [this] { return shared_.done >= due_ || last_task_ < 0; });
  return last_task_ >= 0 && !context_.stop.reason();
}

}  // namespace quboswarm
