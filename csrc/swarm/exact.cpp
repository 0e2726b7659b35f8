#include "swarm/exact.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <utility>

#include "swarm/enumeration.hpp"
#include "swarm/exhaustion.hpp"

namespace quboswarm {
namespace {

constexpr std::int32_t kMaxEnumerated = 22;

/// Each variable takes its better value. The runners-up are the cheapest sets of departures.
void solve_uncoupled(Run& run, const Derived& problem) {
  const Model& model = *problem.model;
  Stop never;
  Checkpoint unchecked(never);
  const std::vector<double> linear = model.cost_linear(unchecked);
  Bits best(model.size());
  for (std::int32_t i = 0; i < model.size(); ++i) best[i] = linear[i] < 0 ? 1 : 0;
  run.stop.request(Status::optimal);
  run.offer(problem.way.back(best));
  if (run.options.solutions == 1 || model.size() == 0) return;

  const auto loss = [&](std::int32_t i) { return std::abs(linear[i]); };
  std::vector<std::int32_t> order(model.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, loss);
  // Each set of places in `order` has one parent: itself with its last place dropped or lowered.
  using Departure = std::pair<double, std::vector<std::int32_t>>;
  std::priority_queue<Departure, std::vector<Departure>, std::greater<>> open;
  open.push({loss(order[0]), {0}});
  for (std::int64_t kept = 1; kept < run.options.solutions && !open.empty() && !run.stop.overdue();
       ++kept) {
    auto [cost, places] = open.top();
    open.pop();
    Bits x = best;
    for (const std::int32_t place : places) x[order[place]] ^= 1;
    run.offer(problem.way.back(x));
    const std::int32_t next = places.back() + 1;
    if (next == model.size()) continue;
    places.push_back(next);
    open.emplace(cost + loss(order[next]), places);
    places.erase(places.end() - 2);
    open.emplace(cost + loss(order[next]) - loss(order[next - 1]), places);
  }
}

/// Products bound a branch poorly, so with many of them most of the leaves are reached.
bool is_small(const Run& run, const Model& model) {
  const double bits = model.domains().bits();
  if (model.size() > kMaxEnumerated || bits > kMaxEnumerated) return false;
  if (!model.has_products()) return true;
  constexpr double kSecondsPerFactor = 1e-8;
  constexpr double kLongest = 3;
  const auto factors =
      static_cast<double>(count_factors(model.products()) + model.rows().entries());
  return std::exp2(bits) * factors / model.size() * kSecondsPerFactor <=
         std::clamp(run.options.time_limit.value_or(kLongest), 0.01, kLongest);
}

}  // namespace

bool solve_exactly(Run& run, const Derived& problem) {
  const Model& model = *problem.model;
  const bool uncoupled = model.plain() && model.nonzeros() == 0;
  if (!uncoupled && (run.options.method != "swarm" || !is_small(run, model))) return false;
  if (!uncoupled && !run.model.plain()) {
    exhaust(run, problem);
    return true;
  }
  if (uncoupled) {
    solve_uncoupled(run, problem);
  } else {
    enumerate(run);
  }
  return true;
}

}  // namespace quboswarm
