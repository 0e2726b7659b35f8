#include "constrained/softening.hpp"

#include <algorithm>

namespace quboswarm {
namespace {

class Softening final : public PostsolveStep {
 public:
  explicit Softening(std::shared_ptr<const Model> after) : after_(std::move(after)) {}

  [[nodiscard]] Solution apply(const Solution& x) const override { return x; }

  [[nodiscard]] Solution undo(const Solution& x) const override {
    const auto cost = [&](std::int32_t i) { return after_->sense() * after_->linear()[i]; };
    Solution kept = x;
    for (std::int32_t i = 0; i < after_->size(); ++i) {
      if (kept[i] == 0) continue;
      after_->couplings().for_row(i, [&](std::int32_t j, double penalty) {
        if (penalty != 0 && kept[i] != 0 && kept[j] != 0) kept[cost(i) > cost(j) ? i : j] = 0;
      });
    }
    return kept;
  }

 private:
  std::shared_ptr<const Model> after_;
};

}  // namespace

Presolved soften(const ConstrainedFormulation& formulation, const ConflictGraph& graph) {
  const Model& model = *formulation.problem.model;
  auto couplings = Matrix<double>::empty(graph.others.size());
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    for (const std::int32_t j : graph.others_of(i)) {
      const double lesser = std::min(graph.values[i], graph.values[j]);
      couplings.add(j, model.sense() * (lesser > 0 ? lesser : graph.typical));
    }
    couplings.end_row();
  }
  const auto soft =
      std::make_shared<const Model>(Form::binary, std::move(couplings), model.linear(),
                                    ProblemOptions{model.offset(), model.sense() < 0});
  Presolved problem = formulation.problem;
  problem.advance(soft, std::make_shared<Softening>(soft));
  return problem;
}

}  // namespace quboswarm
