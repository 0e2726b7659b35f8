#pragma once

#include "prepare/views.hpp"
#include "run/run.hpp"
#include "swarm/budget.hpp"

namespace quboswarm {

/// Plans and takes turns on some views. What they find is offered to the run, in the user's
/// variables.
class Turns : public Interface {
 public:
  /// Until they have cost this much, the budget is spent or the run is stopped. Returns their cost.
  virtual Work take_until(Work work) = 0;
  [[nodiscard]] virtual bool has_work() const = 0;
  /// Takes the rest, and gives the run its status.
  virtual void finish() = 0;
};

std::unique_ptr<Turns> plan_turns(Run& run, Views views, const Budget& budget);

}  // namespace quboswarm
