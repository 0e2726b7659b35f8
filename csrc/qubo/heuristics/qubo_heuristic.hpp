// This is the base of the heuristics that search an integer QUBO. It splits a task into kernel
// runs, merges and polishes their solutions, and postsolves them.
#pragma once

#include <utility>

#include "base/random.hpp"
#include "qubo/backend.hpp"
#include "worker/heuristic.hpp"

namespace quboswarm {

class QuboHeuristic : public Heuristic {
 public:
  explicit QuboHeuristic(Setup setup)
      : setup_(std::move(setup)), qubo_(*setup_.formulations.qubo) {}

  TaskResult perform(const Task& task, Halt& halt) final;

 protected:
  /// `run` comes with its seed, steps, start, target and wanted. The heuristic adds its own
  /// settings, which should vary from run to run. May throw Interrupted.
  virtual RunResult execute(KernelRun run, Random& random, Halt& halt) = 0;
  /// Returns the most steps of one run in a task of `steps`.
  [[nodiscard]] virtual double longest_run(double steps, bool from_elite, Random& random) const;
  /// Returns the start of a run from elite solutions. By default that is `best` or an elite
  /// solution.
  [[nodiscard]] virtual Bits depart(const Task& task, const Bits& best, Random& random) const;
  /// Returns whether a short tabu search can improve a run's result.
  [[nodiscard]] virtual bool needs_polish() const { return true; }

  /// Draws an elite solution, favouring the better ones, and maps it to the QUBO's variables.
  [[nodiscard]] Bits draw_elite(const Task& task, Random& random) const;
  /// Returns the prior of a heuristic that runs one of the device's kernels.
  [[nodiscard]] Prior prior_of(Kernel kernel, bool suits) const;
  /// A large sparse problem benefits most from a few long runs, and others from restarts.
  [[nodiscard]] bool is_large() const;

  const Setup setup_;
  const IntegerQubo& qubo_;

 private:
  class KernelRuns;
};

}  // namespace quboswarm
