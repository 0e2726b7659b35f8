// Applies the reductions of a QUBO, which give a bound, and an optimum or a smaller problem.
#include <algorithm>
#include <cmath>

#include "search/formulations.hpp"
#include "worker/parameters.hpp"
#include "worker/stage.hpp"

namespace quboswarm {
namespace {

class QuboPresolve final : public Stage {
 public:
  explicit QuboPresolve(const StageSetup& setup) : Stage(setup), budget_(setup.budget) {}

  /// Unless a sample promises reductions, it waits until its time is a small part of the whole.
  [[nodiscard]] Work first_due() const override {
    const auto entries = static_cast<double>(model_.size() + model_.nonzeros());
    const Work delay = sample_of(problem_).shrinks ? 0 : parameters.presolve_delay * entries;
    // It gives nothing until it is done.
    const double seconds = 1e-9 * (2 * delay + work_to_reduce(model_));
    const auto limit =
        context_.options.time_limit ? context_.options.time_limit : budget_.backstop_seconds;
    return seconds < limit.value_or(kNoEnd) ? delay : kNoEnd;
  }
  [[nodiscard]] bool outlasts_budget() const override { return false; }

  StageResult resume() override {
    if (reduced_) return {.reformulate = [this] { return reformulate(); }};
    reduced_ = reduced_from(problem_, context_.stop);
    context_.report(reduced_->history);
    context_.incumbent.raise_bound(reduced_->bound - propagation_error(), "roof_dual");
    StageResult result;
    const std::int32_t left = reduced_->problem.model->size();
    if (left == 0) {
      take_optimum();
    } else if (left <= parameters.most_left * model_.size() || reduced_->components > 1) {
      // The reductions keep one optimum, so the k best are first sought on the whole problem.
      result.due = context_.options.solutions > 1 ? budget_.for_k_best / 4 : 0;
    }
    return result;
  }

 private:
  Formulations reformulate() {
    context_.result.reduced_to = reduced_->problem.model->size();
    return formulate_reduced(problem_, context_.stop);
  }

  void take_optimum() {
    constexpr double kPrecision = 1e-9;
    const Scored optimum = reduced_->problem.restore({});
    context_.incumbent.offer(optimum, name_);
    context_.starts.push_back(optimum.x);
    const double tolerance =
        context_.model.has_integer_costs() ? 0.5 : kPrecision * std::abs(optimum.cost);
    if (reduced_->error + propagation_error() > tolerance) return;
    context_.incumbent.prove_optimal(name_);
    context_.result.reduced_to = 0;
  }

  const Budget& budget_;
  std::shared_ptr<const Reduced> reduced_;
};

}  // namespace

std::unique_ptr<Stage> make_qubo_presolve(const StageSetup& setup) {
  const Model& model = *setup.problem.model;
  return model.is_qubo() && model.nonzeros() > 0 ? std::make_unique<QuboPresolve>(setup) : nullptr;
}

}  // namespace quboswarm
