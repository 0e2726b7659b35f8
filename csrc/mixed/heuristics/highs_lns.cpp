// Large neighbourhood search (Shaw, 1998): it frees some integers of an elite solution, and has the
// linear solver find their best values. The neighbourhood grows while the solver exhausts it, and
// shrinks otherwise. It serves only linear models: on others it does no better than `reoptimise`.
#include <memory>

#include "constrained/formulation.hpp"
#include "constrained/neighbourhoods.hpp"
#include "mixed/neighbourhood.hpp"
#include "worker/heuristic.hpp"

namespace quboswarm {
namespace {

class LargeNeighbourhood final : public Heuristic {
 public:
  explicit LargeNeighbourhood(const Setup& setup)
      : formulations_(setup.formulations),
        linear_(*setup.linear),
        formulation_(formulations_.mixed) {}

  [[nodiscard]] Prior prior() const override {
    return {.suitability = 0,
            .step_work = parameters.mip_delay,
            .fewest_steps = 1,
            .most_improver_share = formulations_.mixed ? 0.9 : 0.5};
  }

  TaskResult perform(const Task& task, Halt& halt) override {
    Random random(task.seed);
    const Scored& start =
        *task.elites[random.uniform() < 0.8 ? 0 : random.index(std::ssize(task.elites))];
    if (!neighbourhoods_ && !set_up(halt.stop())) return {};
    const MixedFormulation& formulation = *formulation_;
    const Work most =
        std::max(grown_past(parameters.neighbourhood_work, task.work, 0.5),
                 parameters.relaxation_work * static_cast<double>(formulation.rows.entries()));
    const auto search = [&](const Solution& x, Score best, std::vector<std::int32_t> freed) {
      // The whole task is charged, so that the scheduler turns to the others.
      if (!linear_.is_available()) return Neighbourhoods::Outcome{.found = {}, .work = task.work};
      freed.insert(freed.end(), dependents_.begin(), dependents_.end());
      NeighbourhoodResult part = solve_neighbourhood(
          formulation, linear_, x, best.feasible() ? Centre::feasible : Centre::under_repair, freed,
          most, halt);
      const double step = parameters.neighbourhood_growth;
      const double growth = part.work < most / 16 ? 2 : part.work < most / 2 ? step : 1;
      Neighbourhoods::Outcome outcome{.found = {},
                                      .work = part.work + 2 * formulation.pass,
                                      .growth = part.is_exhausted ? growth : 1 / step};
      if (!part.x.empty()) outcome.found = formulation.problem.restore(std::move(part.x));
      return outcome;
    };
    return neighbourhoods_->improve(start, task, formulation.problem, random, halt, search);
  }

 private:
  /// Returns false if the search was stopped.
  bool set_up(Stop& stop) {
    try {
      Checkpoint checkpoint(stop);
      if (!formulation_)
        formulation_ =
            std::make_shared<MixedFormulation>(formulations_.constrained->problem, checkpoint);
    } catch (const Interrupted&) {
      return false;
    }
    std::vector<std::int32_t> decisions;
    // Wide integers beside bits are mostly flows or loads, which must follow any change of those.
    constexpr double kWide = 100;
    for (const std::int32_t i : formulation_->integers)
      (formulation_->ranges[i] > kWide ? dependents_ : decisions).push_back(i);
    if (decisions.empty()) decisions.swap(dependents_);
    neighbourhoods_ = std::make_unique<Neighbourhoods>(formulation_->model, std::move(decisions));
    return true;
  }

  const Formulations& formulations_;
  LinearAccess& linear_;
  /// A model of integers gets one only when it is first needed.
  std::shared_ptr<const MixedFormulation> formulation_;
  std::unique_ptr<Neighbourhoods> neighbourhoods_;
  /// Every neighbourhood frees these.
  std::vector<std::int32_t> dependents_;
};

}  // namespace

std::unique_ptr<Heuristic> make_highs_lns(const Setup& setup) {
  const Formulations& formulations = setup.formulations;
  const bool applies =
      formulations.mixed
          ? !formulations.mixed->integers.empty() && formulations.mixed->model.is_linear()
          : formulations.constrained && formulations.constrained->is_linear &&
                !formulations.detected;
  return applies && setup.linear->make ? std::make_unique<LargeNeighbourhood>(setup) : nullptr;
}

}  // namespace quboswarm
