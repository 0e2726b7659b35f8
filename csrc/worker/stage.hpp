// A stage is a worker that runs on the calling thread, between the heuristics' tasks: an exact
// method, or presolve that may not repay its time. The search resumes whichever is due first.
#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <string_view>

#include "model/postsolve.hpp"
#include "worker/budget.hpp"
#include "worker/context.hpp"

namespace quboswarm {

struct StageSetup {
  /// This is the stage's name in the log and the statistics.
  std::string_view name;
  SolveContext& context;
  const Propagated& problem;
  const Budget& budget;
};

struct StageResult {
  /// The stage is due again once the heuristics have done this much work in all.
  Work due = kNoEnd;
  /// Makes formulations for the heuristics to go on with. The search takes only the first offer.
  std::function<Formulations()> reformulate{};
  /// If set, the heuristics start again, from the incumbent.
  bool restart = false;
  /// If set, the reductions that are still waiting run before it is resumed.
  bool needs_presolve = false;
};

class Stage : public Interface {
 public:
  explicit Stage(const StageSetup& setup)
      : name_(setup.name), context_(setup.context), problem_(setup.problem) {}

  /// Returns how much work the heuristics should do before the first call of resume().
  [[nodiscard]] virtual Work first_due() const { return 0; }
  /// Returns whether it is resumed even if the heuristics spend the budget before it is due.
  [[nodiscard]] virtual bool outlasts_budget() const { return true; }
  /// Gives its solutions, bounds and proofs to the incumbent. May throw Interrupted.
  virtual StageResult resume() = 0;
  /// Adds what only it knows to the result, once the search has ended.
  virtual void finish() {}

 protected:
  [[nodiscard]] bool has_feasible() const { return context_.incumbent.best_feasible() != nullptr; }
  /// Returns how far a cost in `model_` may be from the user's. Propagation sums exactly, and so
  /// rounds each coefficient only once.
  [[nodiscard]] double propagation_error() const {
    return &model_ == &context_.model ? 0
                                      : 0x1p-10 * (context_.model.rounding() + model_.rounding());
  }

  std::string_view name_;
  SolveContext& context_;
  const Propagated& problem_;
  const Model& model_ = *problem_.model;
};

}  // namespace quboswarm
