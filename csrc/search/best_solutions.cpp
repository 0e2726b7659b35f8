#include "search/best_solutions.hpp"

#include <algorithm>

namespace quboswarm {

BestSolutions::BestSolutions(const Model& model, std::int64_t capacity, Stop& stop)
    : model_(model), capacity_(capacity), stop_(stop) {}

bool BestSolutions::offer(const Bits& x, double objective) {
  if (!admits(objective)) return false;
  const double cost = model_.sense() * objective;
  const std::scoped_lock lock(mutex_);
  const auto [place, added] = kept_.insert({cost, x});
  if (!added) return false;
  if (kept_.size() > capacity_) {
    const bool last = std::next(place) == kept_.end();
    kept_.erase(std::prev(kept_.end()));
    if (last) return false;
  }
  if (trace_.empty() || cost < model_.sense() * trace_.back().objective) {
    trace_.push_back({stop_.seconds(), objective});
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

bool BestSolutions::admits(double objective) const {
  const std::scoped_lock lock(mutex_);
  return kept_.size() < capacity_ || model_.sense() * objective <= kept_.rbegin()->cost;
}

void BestSolutions::report(Result& result) const {
  const std::scoped_lock lock(mutex_);
  const double sense = model_.sense();
  std::vector<std::pair<double, const Bits*>> ranked;
  ranked.reserve(kept_.size());
  for (const Kept& kept : kept_) ranked.emplace_back(model_.evaluate(kept.x), &kept.x);
  std::ranges::stable_sort(ranked, {}, [&](const auto& entry) { return sense * entry.first; });
  for (const auto& [objective, x] : ranked) {
    result.objectives.push_back(objective);
    result.solutions.push_back(model_.to_assignment(*x));
  }
  result.x = result.solutions.front();
  result.objective = result.objectives.front();

  // The trace ends at the answer, even where that is not the best that was ever seen.
  const double cost = std::max(kept_.begin()->cost, sense * result.objective);
  const auto reached = std::ranges::find_if(
      trace_, [&](const Improvement& step) { return sense * step.objective <= cost; });
  result.trace.assign(trace_.begin(), reached);
  result.trace.push_back({reached->seconds, result.objective});
}

}  // namespace quboswarm
