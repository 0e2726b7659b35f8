// Once a solution is feasible, this asks whether the problem is unbounded.
#include "mixed/ray.hpp"

#include "search/formulations.hpp"
#include "worker/stage.hpp"

namespace quboswarm {
namespace {

class Ray final : public Stage {
 public:
  explicit Ray(const StageSetup& setup) : Stage(setup), last_due_(setup.budget.for_target) {}

  [[nodiscard]] Work first_due() const override { return due_; }
  [[nodiscard]] bool outlasts_budget() const override {
    return context_.incumbent.best_feasible() != nullptr;
  }

  StageResult resume() override {
    const auto formulation = mixed_formulation(problem_, context_.stop);
    if (std::ranges::none_of(formulation->bounds, is_unbounded)) return {};
    const auto best = context_.incumbent.best_feasible();
    if (!best) return {.due = due_ < last_due_ ? due_ *= 2 : kNoEnd};
    Halt halt(context_.stop);
    const Solution x = formulation->problem.to_presolved(*best);
    const Unboundedness found = find_ray(*formulation, x, context_.linear, halt);
    if (found == Unboundedness::proven) context_.incumbent.prove_unbounded(name_);
    if (found == Unboundedness::suspected) {
      context_.result.warnings.emplace_back(
          "the objective may be unbounded, though that is not proven; give the variables "
          "bounds");
    }
    return {};
  }

 private:
  Work due_ = 1e4;
  Work last_due_;
};

}  // namespace

std::unique_ptr<Stage> make_ray(const StageSetup& setup) {
  const bool applies = setup.problem.model->is_mixed() && !setup.problem.infeasible &&
                       !setup.context.feasibility_only;
  return applies ? std::make_unique<Ray>(setup) : nullptr;
}

}  // namespace quboswarm
