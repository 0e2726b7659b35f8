// This finds a first solution under constraints in nearly linear time. It tries the trivial points,
// and then fixes one variable after another, at the best value that the rows still allow.
#include <algorithm>
#include <cmath>

#include "model/fixing.hpp"
#include "worker/stage.hpp"

namespace quboswarm {
namespace {

class Construction final : public Stage {
 public:
  Construction(const StageSetup& setup, Work due) : Stage(setup), due_(due) {}

  [[nodiscard]] Work first_due() const override { return due_; }

  StageResult resume() override {
    if (!runs_first() && has_feasible()) return {};
    const Solution zero = point([](const Bounds& own) {
      return own.spin ? own.lower : std::clamp(0.0, own.lower, own.upper);
    });
    offer(zero);
    if (!has_feasible()) offer(point([](const Bounds& own) { return own.lower; }));
    if (!has_feasible()) offer(point([](const Bounds& own) { return own.upper; }));
    const TermLists columns = model_.rows().terms.transposed(model_.size());
    if (!context_.stop.requested()) offer(construct(zero, columns));
    if (!has_feasible()) return {};

    if (runs_first()) context_.starts.push_back(context_.incumbent.best()->x);
    return {.restart = !runs_first()};
  }

 private:
  [[nodiscard]] bool runs_first() const { return due_ == 0; }

  void offer(const Solution& x) { context_.incumbent.offer(problem_.restore(x), name_); }

  template <class Value>
  [[nodiscard]] Solution point(Value value) const {
    Solution x(model_.size());
    for (std::int32_t i = 0; i < model_.size(); ++i) x[i] = value(model_.domains()[i]);
    return x;
  }

  /// Returns the cost's slope along variable i, beside its own square.
  [[nodiscard]] double slope_at(const Solution& x, std::int32_t i) const {
    double slope = model_.linear()[i];
    model_.couplings().for_row(i, [&](std::int32_t j, double value) { slope += value * x[j]; });
    return model_.sense() * slope;
  }

  /// Variables go in order of their gain for each share of the rows that they take.
  Solution construct(Solution x, const TermLists& columns) {
    Checkpoint checkpoint(context_.stop);
    std::vector<double> ranks(model_.size());
    for (std::int32_t i = 0; i < model_.size(); ++i) {
      checkpoint.pass(model_.couplings().stored(i).size() + columns[i].size());
      double share = 1e-12;
      for (const auto [row, value] : columns[i]) {
        const Limits& limits = model_.rows().limits[row];
        share += std::abs(value) / (1 + std::min(std::abs(limits.lower), std::abs(limits.upper)));
      }
      // One that only costs goes first if it costs much, while others can still do its job.
      ranks[i] = -std::abs(slope_at(x, i)) / share;
    }

    Fixing fixing(model_, columns, checkpoint);
    for (const std::int32_t i : order_by(x.size(), [&](std::int32_t k) { return ranks[k]; })) {
      checkpoint.pass(model_.couplings().stored(i).size());
      const Bounds left = fixing.allowed(i);
      const double slope = slope_at(x, i);
      const double square = model_.sense() * model_.square(i);
      const double middle = square > 0 && !left.spin ? std::round(-slope / (2 * square)) : x[i];
      const auto cost = [&](double value) { return value * (slope + square * value); };
      x[i] = std::ranges::min({std::clamp(middle, left.lower, left.upper), left.lower, left.upper},
                              {}, cost);
      fixing.fix(i, x[i]);
    }
    return x;
  }

  Work due_;
};

}  // namespace

std::unique_ptr<Stage> make_construction(const StageSetup& setup) {
  if (setup.problem.model->rows().size() == 0 || setup.problem.infeasible) return nullptr;
  // On a smaller model the heuristics are quick, and it only helps them if they find nothing.
  constexpr Work kSlowStart = 1e6;
  constexpr double kIterationsFirst = 200;
  const Work work = setup.budget.iteration_work;
  return std::make_unique<Construction>(
      setup, work > kSlowStart ? 0 : std::min(kIterationsFirst * work, setup.budget.work / 2));
}

}  // namespace quboswarm
