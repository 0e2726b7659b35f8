// Large neighbourhood search (Shaw, 1998): it frees some integers of an elite solution, and has the
// linear solver find their best values. The neighbourhood grows while the solver exhausts it, and
// shrinks otherwise.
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

  TaskResult take(const Task& task, Halt& halt) override {
    Random random(task.seed);
    TaskResult result{
        .found = {*task.elites[random.uniform() < 0.8 ? 0 : random.index(std::ssize(task.elites))]},
        .step_work = parameters.mip_delay};
    if (!neighbourhoods_ && !set_up(halt.stop())) return {};
    neighbourhoods_->resume(task.records);
    const MixedFormulation& formulation = *formulation_;
    Scored& best = result.found[0];
    const Score first = best;
    const Work most =
        std::max(grown_past(parameters.neighbourhood_work, task.work, 0.5),
                 parameters.relaxation_work * static_cast<double>(formulation.rows.entries()));
    const bool needs_finishing = !formulation.reals.empty() && !formulation.model.is_linear();
    while (result.work < task.work && linear_.is_available() && !halt.requested()) {
      const Solution x = formulation.problem.to_presolved(best);
      std::vector<std::int32_t> freed =
          neighbourhoods_->choose(x, best.feasible(), task, formulation.problem, random);
      freed.insert(freed.end(), followers_.begin(), followers_.end());
      NeighbourhoodResult found = solve_neighbourhood(
          formulation, linear_, x, best.feasible() ? Centre::feasible : Centre::under_repair, freed,
          most, halt);
      const Score before = best;
      if (!found.x.empty()) {
        Scored scored = formulation.problem.restore(std::move(found.x));
        // An equal solution moves the search along a plateau.
        if (scored <= best) best = std::move(scored);
      }
      constexpr double kStep = 1.25;
      const double growth = found.work < most / 16 ? 2 : found.work < most / 2 ? kStep : 1;
      const Work work = found.work + 2 * formulation.pass;
      neighbourhoods_->learn(best < before, work, found.is_exhausted ? growth : 1 / kStep);
      result.work += work;
      if (needs_finishing && best < first) break;
    }
    result.own = best;
    result.records = neighbourhoods_->records();
    result.work = std::max(result.work, linear_.is_available() ? 0 : task.work);
    return result;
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
      (formulation_->ranges[i] > kWide ? followers_ : decisions).push_back(i);
    if (decisions.empty()) decisions.swap(followers_);
    neighbourhoods_ = std::make_unique<Neighbourhoods>(formulation_->model, std::move(decisions));
    return true;
  }

  const Formulations& formulations_;
  LinearAccess& linear_;
  /// A model of integers gets one only when it is first needed.
  std::shared_ptr<const MixedFormulation> formulation_;
  std::unique_ptr<Neighbourhoods> neighbourhoods_;
  /// Every neighbourhood frees these.
  std::vector<std::int32_t> followers_;
};

}  // namespace

std::unique_ptr<Heuristic> make_highs_lns(const Setup& setup) {
  const Formulations& formulations = setup.formulations;
  const bool applies = formulations.mixed
                           ? !formulations.mixed->integers.empty()
                           : formulations.constrained && formulations.constrained->is_linear &&
                                 !formulations.detected;
  return applies && setup.linear->make ? std::make_unique<LargeNeighbourhood>(setup) : nullptr;
}

}  // namespace quboswarm
