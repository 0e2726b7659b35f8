#include "qubo/greedy.hpp"

namespace quboswarm {
namespace {

Solution greedy(const Model& model, Stop& stop) {
  // A variable that is not yet set is halfway between its two values.
  const float low = model.form() == Form::binary ? 0 : -1;
  const double factor = model.form() == Form::cut ? -1 : 1;
  std::vector<float> values(model.size(), (low + 1) / 2);
  Solution x(model.size(), model.low());
  for (int pass = 0; pass < 2; ++pass) {
    for (std::int32_t i = 0; i < model.size(); ++i) {
      constexpr std::int32_t kVariablesPerCheck = 256;
      if (pass > 0 && i % kVariablesPerCheck == 0 && stop.requested()) return x;
      double slope = 0;
      model.couplings().for_row(i,
                                [&](std::int32_t j, double value) { slope += value * values[j]; });
      x[i] = model.sense() * (model.linear()[i] + factor * slope) < 0 ? 1 : model.low();
      values[i] = x[i] > 0 ? 1 : low;
    }
  }
  return x;
}

class Greedy final : public Stage {
 public:
  Greedy(const StageSetup& setup, bool at_once) : Stage(setup), at_once_(at_once) {}

  /// Otherwise it runs only ahead of a later stage, which a time limit might interrupt.
  [[nodiscard]] Work first_due() const override {
    return at_once_ ? 0 : std::numeric_limits<Work>::max();
  }

  StageResult resume() override {
    if (at_once_ || !context_.incumbent.best()) offer_greedy(context_, problem_);
    return {};
  }

 private:
  bool at_once_;
};

}  // namespace

void offer_greedy(SolveContext& context, const Presolved& problem) {
  context.offer(problem.postsolve.to_original(greedy(*problem.model, context.stop)), "greedy");
}

std::unique_ptr<Stage> make_greedy(const StageSetup& setup) {
  // Where presolve or the first task takes a while, there should be an answer to show before it.
  constexpr Work kSlowPresolve = 1e6;
  constexpr Work kSlowTask = 5e6;
  const Work work = setup.budget.iteration_work;
  if (!setup.problem.model->is_qubo() || work <= kSlowPresolve) return nullptr;
  return std::make_unique<Greedy>(setup, work > kSlowTask);
}

}  // namespace quboswarm
