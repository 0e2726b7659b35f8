#include "run/best_solutions.hpp"

#include <algorithm>
#include <limits>

namespace quboswarm {

BestSolutions::BestSolutions(const Model& model, std::int64_t capacity, Stop& stop)
    : model_(model), capacity_(capacity), stop_(stop) {}

bool BestSolutions::offer(const Scored& solution) {
  const double cost = solution.cost;
  const std::scoped_lock lock(mutex_);
  if (solution > unlocked_bar()) return false;
  if (solution.feasible() && !kept_.empty() && !kept_.begin()->feasible()) kept_.clear();
  const auto [place, added] = kept_.insert(solution);
  if (!added) return false;
  if (kept_.size() > capacity_) {
    const bool last = std::next(place) == kept_.end();
    kept_.erase(std::prev(kept_.end()));
    if (last) return false;
  }
  if (solution.feasible() && (trace_.empty() || cost < model_.sense() * trace_.back().objective)) {
    trace_.push_back({stop_.seconds(), model_.sense() * cost});
    stop_.poll_soon();
  }
  return true;
}

void BestSolutions::clear() {
  const std::scoped_lock lock(mutex_);
  kept_.clear();
}

std::optional<Score> BestSolutions::best() const {
  const std::scoped_lock lock(mutex_);
  if (kept_.empty()) return std::nullopt;
  return *kept_.begin();
}

Score BestSolutions::bar() const {
  const std::scoped_lock lock(mutex_);
  return unlocked_bar();
}

Score BestSolutions::unlocked_bar() const {
  constexpr double kAny = std::numeric_limits<double>::infinity();
  if (kept_.size() == capacity_) return *kept_.rbegin();
  return {kept_.empty() || !kept_.begin()->feasible() ? kAny : 0, kAny};
}

std::vector<Scored> BestSolutions::solutions() const {
  const std::scoped_lock lock(mutex_);
  return {kept_.begin(), kept_.end()};
}

void BestSolutions::report(Result& result) const {
  const std::scoped_lock lock(mutex_);
  const double sense = model_.sense();
  const Domains& domains = model_.domains();
  const bool narrow = domains.narrow();
  for (const Scored& kept : kept_) {
    result.objectives.push_back(sense * kept.cost);
    Values values = domains.decode(kept.x);
    if (narrow) result.solutions.emplace_back(values.begin(), values.end());
    if (!narrow) result.wide_solutions.push_back(values);
    if (&kept == &*kept_.begin()) result.values = std::move(values);
  }
  if (narrow) result.x = result.solutions.front();
  result.objective = result.objectives.front();
  result.violations = model_.violations(result.values);
  result.feasible = result.violations.empty();
  if (!result.feasible) return;

  // The trace ends at the answer, even where that is not the best that was ever seen.
  const double cost = kept_.begin()->cost;
  const auto reached = std::ranges::find_if(
      trace_, [&](const Improvement& step) { return sense * step.objective <= cost; });
  result.trace.assign(trace_.begin(), reached);
  result.trace.push_back({reached->seconds, result.objective});
}

}  // namespace quboswarm
