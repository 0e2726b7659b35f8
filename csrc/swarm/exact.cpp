#include "swarm/exact.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <queue>
#include <utility>

#include "swarm/exhaustion.hpp"

namespace quboswarm {
namespace {

constexpr std::int32_t kMaxEnumerated = 22;

/// sums[s] becomes `base` plus the values that the bits of s pick. Nothing is ever subtracted,
/// so a huge coefficient leaves no error in the sums that do not hold it.
void subset_sums(double base, std::span<const double> values, double* sums) {
  sums[0] = base;
  for (std::size_t k = 0, size = 1; k < values.size(); ++k, size *= 2) {
    const double value = values[k];
    for (std::size_t s = 0; s < size; ++s) sums[size + s] = sums[s] + value;
  }
}

/// Tries every solution: each setting of the high variables against a table of the low ones.
class Enumeration {
 public:
  Enumeration(Run& run, const Model& model, const std::vector<double>& linear)
      : run_(run), n_(model.size()), low_(std::min(n_, 10)), q_(std::size_t{1} * n_ * n_) {
    for (std::int32_t i = 0; i < n_; ++i) {
      model.couplings().for_row(
          i, [&](std::int32_t j, double value) { q_[i * n_ + j] = model.cost_factor() * value; });
      q_[i * n_ + i] = linear[i];
    }
  }

  void search() {
    const std::vector<double> low_costs = costs(0, low_);
    const std::vector<double> high_costs = costs(low_, n_);
    std::vector<double> fields(low_);
    std::vector<double> sums(low_costs.size());
    const auto wanted = static_cast<std::size_t>(run_.options.solutions);
    std::priority_queue<std::pair<double, std::size_t>> best;
    double bar = std::numeric_limits<double>::infinity();
    for (std::size_t high = 0; high < high_costs.size(); ++high) {
      if (high % 64 == 63 && run_.stop.requested()) break;
      std::ranges::fill(fields, 0.0);
      for (std::int32_t i = low_; i < n_; ++i) {
        if ((high >> (i - low_) & 1) == 0) continue;
        for (std::int32_t j = 0; j < low_; ++j) fields[j] += q_[i * n_ + j];
      }
      subset_sums(high_costs[high], fields, sums.data());
      for (std::size_t low = 0; low < sums.size(); ++low) {
        const double cost = sums[low] + low_costs[low];
        if (cost >= bar) continue;
        best.emplace(cost, high << low_ | low);
        if (best.size() > wanted) best.pop();
        if (best.size() == wanted) bar = best.top().first;
      }
    }
    run_.stop.request(Status::optimal);
    std::vector<std::size_t> worst_first;
    for (; !best.empty(); best.pop()) worst_first.push_back(best.top().second);
    for (Bits x(n_); !worst_first.empty(); worst_first.pop_back()) {
      for (std::int32_t i = 0; i < n_; ++i) x[i] = worst_first.back() >> i & 1;
      run_.offer(x);
      if (wanted > 1 && run_.stop.overdue()) break;
    }
  }

 private:
  /// The cost of each setting of the variables from `first` to before `end`, alone.
  [[nodiscard]] std::vector<double> costs(std::int32_t first, std::int32_t end) const {
    std::vector<double> table(std::size_t{1} << (end - first));
    for (std::int32_t i = first; i < end; ++i) {
      const std::size_t size = std::size_t{1} << (i - first);
      subset_sums(q_[i * n_ + i], std::span(q_).subspan(i * n_ + first, i - first), &table[size]);
      for (std::size_t s = 0; s < size; ++s) table[size + s] += table[s];
    }
    return table;
  }

  Run& run_;
  std::int32_t n_;
  std::int32_t low_;
  std::vector<double> q_;
};

/// Each variable takes its better value. The runners-up are the cheapest sets of departures.
void solve_uncoupled(Run& run, const Derived& problem, const std::vector<double>& linear) {
  const Model& model = *problem.model;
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

}  // namespace

bool solve_exactly(Run& run, const Derived& problem) {
  const Model& model = *problem.model;
  const bool uncoupled = model.plain() && model.nonzeros() == 0;
  const bool small = model.size() <= kMaxEnumerated && model.domains().bits() <= kMaxEnumerated;
  if (!uncoupled && (run.options.method != "swarm" || !small)) return false;
  if (!uncoupled && !run.model.plain()) {
    exhaust(run, problem);
    return true;
  }
  Stop never;
  Checkpoint unchecked(never);
  const std::vector<double> linear = model.cost_linear(unchecked);
  if (uncoupled) {
    solve_uncoupled(run, problem, linear);
  } else {
    Enumeration(run, model, linear).search();
  }
  return true;
}

}  // namespace quboswarm
