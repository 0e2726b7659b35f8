#include "constrained/heuristics/constrained_heuristic.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/checks.hpp"

namespace quboswarm {

ConstrainedHeuristic::ConstrainedHeuristic(const Setup& setup)
    : formulation_(*setup.formulations.constrained),
      state_(formulation_, setup.goals.wanted),
      pass_(200 + 20.0 * formulation_.n + 4.0 * static_cast<double>(formulation_.terms.entries()) +
            (formulation_.is_permutation() ? 5.0 * formulation_.n * formulation_.n : 0) +
            std::min(
                std::reduce(formulation_.products.reach.begin(), formulation_.products.reach.end()),
                8.0 * static_cast<double>(formulation_.products.members.size()))),
      target_(setup.goals.target ? formulation_.problem.model->sense() * *setup.goals.target +
                                       100 * formulation_.precision
                                 : -std::numeric_limits<double>::infinity()) {}

TaskResult ConstrainedHeuristic::perform(const Task& task, Halt& halt) {
  Random random(task.seed);
  state_.reset();
  halt_ = &halt;
  polled_at_ = 0;
  over_ = false;
  // The LP's work is not counted, as that would depend on which task needed it first.
  lp_ =
      formulation_.relaxations.within(formulation_, parameters.relaxation_share * task.work / pass_,
                                      [&] { return halt.requested(); });
  const double runs = std::ceil(task.work / run_work(task.work, task.from_elite, random));
  const auto& kept = state_.kept();
  // No run begins with less than half of its work left.
  for (std::int64_t k = 0; k == 0 || going(task.work * (1 - 0.5 / runs)); ++k) {
    std::vector<double> start;
    if (task.from_elite) {
      const std::int64_t count = std::ssize(task.elites);
      const Elite& elite = task.elites[random.uniform() < 0.5 ? 0 : random.index(count)];
      const bool own = !kept.empty() && kept[0].score <= *task.elites[0] && random.uniform() < 0.7;
      start = own ? kept[0].x : formulation_.problem.to_presolved(*elite);
    } else if (task.start && k == 0) {
      start = formulation_.problem.to_presolved(*task.start);
    }
    execute(start, task.work / runs, random);
    if (kChecks) state_.check();
  }
  TaskResult outcome{.found = {}, .work = state_.work + pass_, .step_work = pass_};
  for (const State::Kept& each : kept) {
    if (!outcome.found.empty() && each.score > task.cutoff) break;
    const Scored& restored = outcome.found.emplace_back(formulation_.problem.restore(each.x));
    if (kChecks && !formulation_.problem.is_relaxed && each.score.feasible() &&
        restored.feasible()) {
      ensure_near(each.score.cost, restored.cost, formulation_.drift(), "a postsolved cost");
    }
  }
  if (!kept.empty()) outcome.own = outcome.found[0];
  return outcome;
}

std::vector<double> ConstrainedHeuristic::random_start(Random& random) const {
  std::vector<double> x(formulation_.n);
  const double share = random.between(0.002, 0.1);
  for (std::int32_t i = 0; i < formulation_.n; ++i) {
    const double value = std::floor((lp_ ? lp_->x[i] : share) + random.uniform());
    x[i] = std::clamp(value, formulation_.lower[i], formulation_.upper[i]);
  }
  return x;
}

void ConstrainedHeuristic::note() {
  if (state_.note()) over_ |= state_.feasible() && meets_target(state_.cost);
}

Prior ConstrainedHeuristic::prior_of(double suitability, double passes) const {
  return {.suitability = suitability, .step_work = pass_, .fewest_steps = passes};
}

double ConstrainedHeuristic::steered(double temperature, double excess, double wanted) const {
  constexpr double kMostPercent = 20;
  constexpr double kHottest = 1e15;
  const double percent = std::min(excess / std::max(wanted / 5, 1.0), kMostPercent);
  return std::min(temperature * std::exp(-percent / 100), kHottest * formulation_.typical_delta);
}

void ConstrainedHeuristic::poll_halt() {
  polled_at_ = state_.work;
  over_ |= halt_->requested();
}

}  // namespace quboswarm
