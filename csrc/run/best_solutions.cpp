#include "run/best_solutions.hpp"

#include <algorithm>

namespace quboswarm {

BestSolutions::BestSolutions(const Model& model, std::int64_t capacity, Stop& stop)
    : model_(model), capacity_(capacity), stop_(stop) {}

bool BestSolutions::offer(const Scored& solution) {
  const double cost = solution.cost;
  const std::scoped_lock lock(mutex_);
  if (kept_.size() == capacity_ && cost > kept_.rbegin()->cost) return false;
  const auto [place, added] = kept_.insert(solution);
  if (!added) return false;
  if (kept_.size() > capacity_) {
    const bool last = std::next(place) == kept_.end();
    kept_.erase(std::prev(kept_.end()));
    if (last) return false;
  }
  if (trace_.empty() || cost < model_.sense() * trace_.back().objective) {
    trace_.push_back({stop_.seconds(), model_.sense() * cost});
    stop_.poll_soon();
  }
  return true;
}

void BestSolutions::clear() {
  const std::scoped_lock lock(mutex_);
  kept_.clear();
}

std::optional<double> BestSolutions::best() const {
  const std::scoped_lock lock(mutex_);
  if (kept_.empty()) return std::nullopt;
  return model_.sense() * kept_.begin()->cost;
}

std::optional<double> BestSolutions::bar() const {
  const std::scoped_lock lock(mutex_);
  if (kept_.size() < capacity_) return std::nullopt;
  return model_.sense() * kept_.rbegin()->cost;
}

std::vector<Scored> BestSolutions::solutions() const {
  const std::scoped_lock lock(mutex_);
  return {kept_.begin(), kept_.end()};
}

void BestSolutions::report(Result& result) const {
  const std::scoped_lock lock(mutex_);
  const double sense = model_.sense();
  for (const Scored& kept : kept_) {
    result.objectives.push_back(sense * kept.cost);
    result.solutions.push_back(model_.to_assignment(kept.x));
  }
  result.x = result.solutions.front();
  result.objective = result.objectives.front();

  // The trace ends at the answer, even where that is not the best that was ever seen.
  const double cost = kept_.begin()->cost;
  const auto reached = std::ranges::find_if(
      trace_, [&](const Improvement& step) { return sense * step.objective <= cost; });
  result.trace.assign(trace_.begin(), reached);
  result.trace.push_back({reached->seconds, result.objective});
}

}  // namespace quboswarm
