#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "search/elite_pool.hpp"
#include "search/heuristic_statistics.hpp"
#include "worker/budget.hpp"
#include "worker/heuristic.hpp"

namespace quboswarm {

/// Decides each task's heuristic and length from the results so far, by counted work alone. Tasks
/// start short, so that an easy problem ends at once, and lengthen. A heuristic with a small share
/// of the work gets short tasks, so that it is tried early and often, and never in place of a long
/// run that would have paid.
class Scheduler {
 public:
  struct Terms {
    std::uint64_t seed;
    /// This is for the whole search, and may be infinite.
    Work budget;
    Concurrency concurrency;
    /// The budget may grow up to this while the search improves.
    Work most = 0;
    /// If set, the search ends once fresh tasks keep finding the very same solution.
    bool may_conclude = false;
    /// The first tasks start from these solutions.
    std::vector<Elite> starts{};
  };

  struct Plan {
    /// This is its place among the priors.
    std::size_t heuristic;
    Task task;
  };

  /// Another scheduler may share the pool.
  Scheduler(std::vector<Prior> priors, ElitePool& pool, Terms terms);

  Plan plan();
  /// It must be called in the order in which the tasks were planned.
  void learn(const Plan& plan, TaskResult outcome);
  /// Takes a solution that no task found.
  void adopt(const Scored& solution);

  /// Returns what all planned tasks cost, or are expected to.
  [[nodiscard]] Work work() const { return work_; }
  [[nodiscard]] bool has_work() const { return work_ < budget(); }

 private:
  [[nodiscard]] Work budget() const;
  /// Returns the length of a task of a heuristic that has a large share.
  [[nodiscard]] Work full_task() const;
  /// Gives the task to the heuristic that would first have saved up for it.
  [[nodiscard]] Plan choose(const std::vector<HeuristicStatistics::Share>& shares, Work full) const;

  std::vector<Prior> priors_;
  ElitePool& pool_;
  Terms terms_;
  HeuristicStatistics statistics_;
  /// Each heuristic is owed this much work.
  std::vector<HeuristicStatistics::Share> credits_;
  std::vector<std::vector<double>> records_;
  /// A task that beat the leading heuristic is repeated at once, to see whether that was luck.
  std::optional<Plan> repeat_;
  std::int64_t planned_ = 0;
  /// Shorter tasks count as parts of one.
  double full_tasks_ = 0;
  Work work_ = 0;
  /// This is the work that was learnt from, and what it was when the best last improved.
  Work learnt_ = 0;
  Work improved_at_ = 0;
  std::optional<Score> best_;
  /// This many fresh tasks have reached the best on their own.
  int confirmations_ = 0;
  /// This many of them have found the very solution that the pool then had as its best.
  int same_finds_ = 0;
};

}  // namespace quboswarm
