#include "movers/row_mover.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace quboswarm {

RowMover::RowMover(const Kit& kit)
    : view_(*kit.views.rows),
      point_(view_, kit.aims.wanted),
      pass_(200 + 20.0 * view_.n + 4.0 * static_cast<double>(view_.terms.entries()) +
            std::min(std::reduce(view_.products.reach.begin(), view_.products.reach.end()),
                     8.0 * static_cast<double>(view_.products.members.size()))),
      target_(kit.aims.target
                  ? view_.problem.model->sense() * *kit.aims.target + 100 * view_.precision
                  : -std::numeric_limits<double>::infinity()) {}

Outcome RowMover::take(const Turn& turn, Halt& halt) {
  Random random(turn.seed);
  point_.reset();
  halt_ = &halt;
  checked_ = 0;
  over_ = false;
  // Its work is not counted, as that would depend on who had needed it before.
  relaxed_ =
      view_.relaxations.within(view_, 3 * turn.work / pass_, [&] { return halt.requested(); });
  const double flights = std::ceil(turn.work / flight_work(turn.work, turn.following, random));
  const auto& kept = point_.kept();
  for (std::int64_t k = 0; k == 0 || going(turn.work * (1 - 0.5 / flights)); ++k) {
    std::vector<double> start;
    if (turn.following) {
      const std::int64_t count = std::ssize(turn.leaders);
      const Leader& leader = turn.leaders[random.uniform() < 0.5 ? 0 : random.index(count)];
      const bool own = !kept.empty() && kept[0].score <= *turn.leaders[0] && random.uniform() < 0.7;
      start = own ? kept[0].x : view_.enter(*leader);
    } else if (turn.start && k == 0) {
      start = view_.enter(*turn.start);
    }
    fly(start, turn.work / flights, random);
  }
  Outcome outcome{.found = {}, .work = point_.work + pass_, .step_work = pass_};
  for (const Point::Kept& each : kept) {
    if (!outcome.found.empty() && each.score > turn.bar) break;
    outcome.found.push_back(view_.restore(each.x));
  }
  if (!kept.empty()) outcome.own = outcome.found[0];
  return outcome;
}

std::vector<double> RowMover::fresh_place(Random& random) const {
  std::vector<double> x(view_.n);
  const double share = random.between(0.002, 0.1);
  for (std::int32_t i = 0; i < view_.n; ++i) {
    const double value = std::floor((relaxed_ ? relaxed_->x[i] : share) + random.uniform());
    x[i] = std::clamp(value, view_.lower[i], view_.upper[i]);
  }
  return x;
}

void RowMover::note() {
  if (point_.note()) over_ |= point_.feasible() && point_.cost <= target_;
}

Prospect RowMover::prospect_of(double promise, double passes) const {
  return {.promise = promise, .step_work = pass_, .fewest_steps = passes};
}

double RowMover::steered(double temperature, double excess, double wanted) const {
  constexpr double kMostPercent = 20;
  constexpr double kHottest = 1e15;
  const double percent = std::min(excess / std::max(wanted / 5, 1.0), kMostPercent);
  return std::min(temperature * std::exp(-percent / 100), kHottest * view_.typical_gain);
}

void RowMover::check() {
  checked_ = point_.work;
  over_ |= halt_->requested();
}

}  // namespace quboswarm
