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

/// Products bound a branch poorly, so with them most of the leaves are reached.
Work work_of_products(const Model& model) {
  constexpr Work kPerFactor = 10;
  if (!model.has_products()) return 0;
  const auto factors =
      static_cast<double>(count_factors(model.products()) + model.rows().entries());
  return std::exp2(model.domains().bits()) * factors / model.size() * kPerFactor;
}

bool is_small(const Model& model) {
  constexpr Work kLongest = 3e9;
  return model.size() <= kMaxEnumerated && model.domains().bits() <= kMaxEnumerated &&
         work_of_products(model) <= kLongest;
}

}  // namespace

Work search_before_proof(const Model& model) {
  constexpr Work kNoticeable = 1e6;
  const Work proof = is_small(model) ? work_of_products(model) : 0;
  return proof > kNoticeable ? proof / 16 : 0;
}

bool solve_exactly(Run& run, const Derived& problem) {
  const Model& model = *problem.model;
  const bool uncoupled = model.plain() && model.nonzeros() == 0;
  if (!uncoupled && (run.options.method != "swarm" || !is_small(model))) return false;
  if (uncoupled) {
    solve_uncoupled(run, problem);
  } else if (run.model.plain()) {
    enumerate(run);
  } else {
    exhaust(run, problem);
  }
  return true;
}

}  // namespace quboswarm
