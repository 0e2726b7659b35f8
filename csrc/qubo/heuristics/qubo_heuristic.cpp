#include "qubo/heuristics/qubo_heuristic.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <stdexcept>

#include "qubo/heuristics/recombination.hpp"

namespace quboswarm {
namespace {

/// Returns the work of mapping a task's solutions from the user's variables and back.
Work passage_work(const IntegerQubo& qubo) { return 8 * qubo.passage; }

}  // namespace

/// This carries out the kernel runs of one task.
class QuboHeuristic::KernelRuns {
 public:
  KernelRuns(QuboHeuristic& heuristic, const Task& task, Halt& halt)
      : heuristic_(heuristic),
        task_(task),
        goals_(heuristic.setup_.goals),
        qubo_(heuristic.qubo_),
        halt_(halt),
        random_(task.seed),
        target_(goals_.target ? qubo_.energy_bound(*goals_.target, false) : KernelRun().target),
        merging_(goals_.may_merge && merges_well(qubo_)) {
    if (!task.elites.empty() && (merging_ || task.from_elite)) {
      best_ = qubo_.to_presolved(*task.elites[0]);
    }
  }

  TaskResult perform() {
    const double steps = std::max(task_.work / task_.step_work, 1.0);
    const double runs =
        parameters.fixed_task > 0
            ? 1
            : std::ceil(steps / heuristic_.longest_run(steps, task_.from_elite, random_));
    for (std::int64_t k = 0; k == 0 || (outcome_.work < task_.work * (1 - 0.5 / runs)); ++k) {
      Bits start;
      if (task_.from_elite && best_) {
        start = heuristic_.depart(task_, best_->x, random_);
      } else if (task_.start && k == 0) {
        start = qubo_.bits_of(task_.start->x);
      }
      if (!execute(std::max<std::int64_t>(std::llround(steps / runs), 1), start)) break;
      if ((best_ && best_->energy <= target_) || halt_.requested()) break;
    }
    if (!found_.empty()) bring_back();
    outcome_.work += passage_work(qubo_);
    return std::move(outcome_);
  }

 private:
  /// Runs from `start`, or at random if it is empty. Returns false if halted without a solution.
  bool execute(std::int64_t steps, const Bits& start) {
    // Unpacking and merging a lane costs about as much as this many sweeps.
    constexpr std::int64_t kSweepsPerMerge = 8;
    const auto to_merge = merging_ ? std::min<std::int64_t>(2 + steps / kSweepsPerMerge, 64) : 1;
    RunResult result =
        heuristic_.execute({.seed = random_.bits(),
                            .steps = steps,
                            .start = start.empty() ? nullptr : &start,
                            .wanted = std::max<std::int32_t>(goals_.wanted, to_merge),
                            .target = target_},
                           random_, halt_);
    outcome_.work += result.work;
    if (result.found.empty()) return false;
    steps_ += steps;
    run_cost_ += result.work;

    Candidate& first = result.found[0];
    if (merging_ && first.energy > target_) merge_lanes(result);
    if (goals_.may_polish && heuristic_.needs_polish() && first.energy > target_) {
      polish(first, result.work);
    }
    if (merging_ && best_ && first.energy > target_) {
      outcome_.work += merge(qubo_, *best_, first.x, halt_);
    }
    if (merging_ && has_thin_regions(qubo_) && first.energy > target_) recombine(result);
    if (!best_ || first.energy < best_->energy + (merging_ ? 0 : 1)) best_ = first;

    std::ranges::move(result.found, std::back_inserter(found_));
    std::ranges::stable_sort(found_, {}, &Candidate::energy);
    if (std::ssize(found_) > goals_.wanted) found_.resize(goals_.wanted);
    return true;
  }

  /// Merges a pack's other solutions into its best, while that improves it or costs little.
  void merge_lanes(RunResult& result) {
    constexpr int kPatience = 3;
    const Work cheap = outcome_.work + result.work / 12;
    Candidate& first = result.found[0];
    int idle = 0;
    for (std::size_t k = 1; k < result.found.size() && (idle < kPatience || outcome_.work < cheap);
         ++k) {
      const Energy before = first.energy;
      outcome_.work += merge(qubo_, first, result.found[k].x, halt_);
      idle = first.energy < before ? 0 : idle + 1;
      if (halt_.requested()) break;
    }
  }

  /// Recombines a few lanes at a time and then some elite solutions, which may help jointly where
  /// pairwise merging fails. A fresh run first improves its own best, which stays independent.
  void recombine(RunResult& result) {
    constexpr Work kWorthwhilePerEntry = 100;
    constexpr std::size_t kWidth = 7;
    if (result.work < kWorthwhilePerEntry * static_cast<double>(qubo_.nonzeros + qubo_.n)) return;
    const bool into_best = task_.from_elite && best_ && best_->energy <= result.found[0].energy;
    Candidate& into = into_best ? *best_ : result.found[0];
    const Work cheap = outcome_.work + result.work / 5;
    auto next = result.found.begin() + (into_best ? 0 : 1);
    while (result.found.end() - next >= 2 && !halt_.requested()) {
      std::vector<const Bits*> others(
          std::min<std::size_t>(3 + random_.index(2), result.found.end() - next));
      for (const Bits*& other : others) other = &next++->x;
      const Energy before = into.energy;
      outcome_.work += flip_regions(qubo_, into, others, kWidth, random_, halt_);
      if (into.energy == before && outcome_.work > cheap) break;
    }
    const auto draw_other_elite = [&] {
      return qubo_.bits_of(task_.elites[1 + random_.index(std::ssize(task_.elites) - 1)]->x);
    };
    for (int k = 0; k < 2 && task_.elites.size() > 2 && best_ && !halt_.requested(); ++k) {
      const std::array elites{draw_other_elite(), draw_other_elite()};
      const std::array<const Bits*, 3> others{&result.found[0].x, &elites[0], &elites[1]};
      outcome_.work += flip_regions(qubo_, *best_, others, kWidth, random_, halt_);
    }
  }

  /// Runs a short tabu search, to correct the weakly held variables that cooling left wrong.
  void polish(Candidate& candidate, Work run_cost) {
    if (!qubo_.has_dense()) return;
    QuboBackend& host = *heuristic_.setup_.host;
    const double affordable = parameters.polish_share * run_cost / host.step_work(Kernel::tabu);
    const auto steps =
        static_cast<std::int64_t>(std::min<double>(affordable, std::max(qubo_.n, 64)));
    if (steps <= qubo_.n / 16) return;
    RunResult result = host.execute({.kernel = Kernel::tabu,
                                     .seed = random_.bits(),
                                     .steps = steps,
                                     .start = &candidate.x,
                                     .tenure = draw_tenure(qubo_.n, random_),
                                     .target = target_},
                                    halt_);
    outcome_.work += result.work;
    if (!result.found.empty()) candidate = std::move(result.found[0]);
  }

  /// A GPU's energy would become a reported objective, so the host computes it again.
  [[nodiscard]] Scored restore(const Candidate& candidate) const {
    if (heuristic_.setup_.device != heuristic_.setup_.host &&
        qubo_.energy(candidate.x) != candidate.energy) {
      throw std::runtime_error("it gave a solution with a wrong energy");
    }
    return qubo_.restore(candidate);
  }

  void bring_back() {
    outcome_.step_work = run_cost_ / static_cast<double>(steps_);
    std::vector<Scored>& restored = outcome_.found;
    if (merging_ && best_ && best_->x != found_[0].x) {
      restored.push_back(restore(*best_));
    }
    restored.push_back(restore(found_[0]));
    outcome_.own = restored.back();
    // Scoring a rounded problem takes a pass over it.
    const Energy cutoff = qubo_.energy_bound(qubo_.sense * task_.cutoff.cost);
    for (std::size_t k = 1; k < found_.size() && found_[k].energy <= cutoff; ++k) {
      restored.push_back(restore(found_[k]));
    }
  }

  QuboHeuristic& heuristic_;
  const Task& task_;
  const Goals& goals_;
  const IntegerQubo& qubo_;
  Halt& halt_;
  Random random_;
  Energy target_;
  bool merging_;
  /// This is the task's best solution. With merging, it has every improving component found.
  std::optional<Candidate> best_;
  std::vector<Candidate> found_;
  std::int64_t steps_ = 0;
  Work run_cost_ = 0;
  TaskResult outcome_;
};

TaskResult QuboHeuristic::perform(const Task& task, Halt& halt) {
  try {
    return KernelRuns(*this, task, halt).perform();
  } catch (const Interrupted&) {
    // The task was halted while its first run was setting up.
    return {};
  }
}

double QuboHeuristic::longest_run(double steps, bool /*from_elite*/, Random& /*random*/) const {
  // With recombination, many short runs beat a long one, except that hubs settle slowly.
  const double per_variable =
      has_thin_regions(qubo_) && !qubo_.has_hubs ? 0.2 : parameters.run_sweeps;
  return grown_past(per_variable * qubo_.n, steps);
}

Bits QuboHeuristic::depart(const Task& task, const Bits& best, Random& random) const {
  return random.uniform() < 0.5 ? best : draw_elite(task, random);
}

Bits QuboHeuristic::draw_elite(const Task& task, Random& random) const {
  const std::int64_t count = std::ssize(task.elites);
  const std::int32_t first = random.index(count);
  return qubo_.bits_of(task.elites[std::min(first, random.index(count))]->x);
}

Prior QuboHeuristic::prior_of(Kernel kernel, bool suits) const {
  // Every kernel does fairly well on some large dense problems.
  constexpr std::int32_t kLargeDense = 1000;
  const double unsuited =
      qubo_.n > kLargeDense && !qubo_.has_sparse() ? Prior::kFair : Prior::kPoor;
  // Single flips must climb over penalties, unless those were made as low as they can be.
  const Formulations& given = setup_.formulations;
  const double suited = given.softened   ? Prior::kDedicated
                        : given.detected ? Prior::kFair
                                         : Prior::kGood;
  return {.suitability = suits ? suited : unsuited,
          .step_work = setup_.device->step_work(kernel),
          .overhead = passage_work(qubo_),
          .growth = (is_large() ? 2 : 1) * parameters.task_growth};
}

bool QuboHeuristic::is_large() const {
  constexpr std::int32_t kLarge = 2500;
  return qubo_.n >= kLarge && qubo_.has_sparse();
}

}  // namespace quboswarm
