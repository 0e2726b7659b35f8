// Solves a QUBO that has no quadratic terms.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <utility>

#include "worker/stage.hpp"

namespace quboswarm {
namespace {

class Separable final : public Stage {
 public:
  using Stage::Stage;

  StageResult resume() override {
    Checkpoint unchecked;
    const std::vector<double> linear = model_.cost_linear(unchecked);
    Bits best(model_.size());
    for (std::int32_t i = 0; i < model_.size(); ++i) best[i] = linear[i] < 0 ? 1 : 0;
    offer(best);
    context_.incumbent.prove_exhausted(name_);
    if (context_.options.solutions > 1 && model_.size() > 0) offer_k_best(best, linear);
    return {};
  }

 private:
  void offer(const Bits& x) {
    context_.incumbent.offer(problem_.restore(from_bits(x, model_.low())), name_);
  }

  /// The k best are the cheapest sets of departures from the best.
  void offer_k_best(const Bits& best, const std::vector<double>& linear) {
    const auto loss = [&](std::int32_t i) { return std::abs(linear[i]); };
    std::vector<std::int32_t> order(model_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, loss);
    // Each set of places in `order` has one parent: itself with its last place dropped or lowered.
    using Departure = std::pair<double, std::vector<std::int32_t>>;
    std::priority_queue<Departure, std::vector<Departure>, std::greater<>> open;
    open.push({loss(order[0]), {0}});
    for (std::int64_t kept = 1;
         kept < context_.options.solutions && !open.empty() && !context_.stop.overdue(); ++kept) {
      auto [cost, places] = open.top();
      open.pop();
      Bits x = best;
      for (const std::int32_t place : places) x[order[place]] ^= 1;
      offer(x);
      const std::int32_t next = places.back() + 1;
      if (next == model_.size()) continue;
      places.push_back(next);
      open.emplace(cost + loss(order[next]), places);
      places.erase(places.end() - 2);
      open.emplace(cost + loss(order[next]) - loss(order[next - 1]), places);
    }
  }
};

}  // namespace

std::unique_ptr<Stage> make_separable(const StageSetup& setup) {
  const Model& own = *setup.problem.model;
  return own.is_qubo() && own.nonzeros() == 0 ? std::make_unique<Separable>(setup) : nullptr;
}

}  // namespace quboswarm
