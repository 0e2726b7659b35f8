#pragma once

#include "search/formulations.hpp"
#include "worker/budget.hpp"
#include "worker/context.hpp"

namespace quboswarm {

/// Runs the heuristics on some formulations, and offers what they find to the incumbent.
class Tasks : public Interface {
 public:
  /// Goes on until this much work is done in all, or the search ends. Returns the work so far.
  virtual Work work_until(Work work) = 0;
  [[nodiscard]] virtual bool has_work() const = 0;
  /// Spends the rest of the budget, and stops the search.
  virtual void finish() = 0;
};

std::unique_ptr<Tasks> schedule_tasks(SolveContext& context, Formulations formulations,
                                      const Budget& budget);

}  // namespace quboswarm
