// This is the base of the constrained heuristics, which run on the CPU. It repeats runs until a
// task's work is spent, and postsolves the best solutions that they visited.
#pragma once

#include "base/random.hpp"
#include "constrained/state.hpp"
#include "worker/heuristic.hpp"

namespace quboswarm {

class ConstrainedHeuristic : public Heuristic {
 public:
  explicit ConstrainedHeuristic(const Setup& setup);

  TaskResult perform(const Task& task, Halt& halt) final;

 protected:
  /// Searches while going(), from `start` or, if that is empty, from a solution of its choice.
  virtual void execute(const std::vector<double>& start, Work work, Random& random) = 0;
  /// Returns the work of one run in a task of `work`.
  [[nodiscard]] virtual Work run_work(Work work, bool from_elite, Random& random) const = 0;

  /// Returns false once the state's work has reached `end`, or the task is over.
  bool going(Work end) {
    if (state_.work - polled_at_ >= kWorkPerPoll) poll_halt();
    return state_.work < end && !over_;
  }
  /// Records the current solution, and ends the task if it meets the target.
  void note();
  [[nodiscard]] bool meets_target(double cost) const { return cost <= target_; }
  /// Cools by 1% for each uphill move in `excess`, or for each fifth of `wanted` if that is more.
  [[nodiscard]] double steered(double temperature, double excess, double wanted) const;
  /// Returns a random rounding of the LP solution, or else a start near zero with a few bits on.
  [[nodiscard]] std::vector<double> random_start(Random& random) const;
  /// Returns the prior of a heuristic whose step is one pass over the problem.
  [[nodiscard]] Prior prior_of(double suitability, double passes) const;

  const ConstrainedFormulation& formulation_;
  State state_;
  /// This is the work of one pass over the variables and nonzeros.
  Work pass_;
  /// This is the most accurate LP solution that the task could afford, or null.
  std::shared_ptr<const LpSolution> lp_;

 private:
  static constexpr Work kWorkPerPoll = 5e4;

  void poll_halt();

  double target_;
  Halt* halt_ = nullptr;
  Work polled_at_ = 0;
  bool over_ = false;
};

/// Multilevel and large neighbourhood search run these heuristics on the problems that they derive.
std::unique_ptr<Heuristic> make_chain(const Setup& setup);
std::unique_ptr<Heuristic> make_cover(const Setup& setup);
std::unique_ptr<Heuristic> make_weighting(const Setup& setup);
std::unique_ptr<Heuristic> make_exchange(const Setup& setup);

}  // namespace quboswarm
