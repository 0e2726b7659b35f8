#include "swarm/runners_up.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace quboswarm {
namespace {

std::vector<Energy> flip_gains(const Landscape& landscape, const Bits& x) {
  std::vector<Energy> gains(landscape.n);
  std::visit(
      [&](const auto& numbers) {
        for (std::int32_t i = 0; i < landscape.n; ++i) {
          Energy field = numbers.linear[i];
          numbers.for_row(i, [&](std::int32_t j, Energy coupling) { field += coupling * x[j]; });
          gains[i] = x[i] != 0 ? -field : field;
        }
      },
      landscape.coefficients);
  return gains;
}

}  // namespace

void add_runners_up(Run& run, const Landscape& landscape) {
  const std::int64_t wanted = run.options.solutions;
  if (wanted == 1) return;
  std::multimap<Energy, Bits> open;
  const auto offer = [&](Candidate candidate) {
    if (candidate.energy > landscape.energy_bound(landscape.sense * run.best.bar().cost)) return;
    if (run.best.offer(landscape.restore(candidate))) {
      open.emplace(candidate.energy, std::move(candidate.x));
    }
  };
  for (const Scored& solution : run.best.solutions()) {
    if (!open.empty() && run.stop.overdue()) break;
    Candidate kept = landscape.enter(solution);
    if (landscape.scales.mirrored) {
      Bits mirror = kept.x;
      for (auto& bit : mirror) bit ^= 1;
      offer({landscape.energy(mirror), mirror});  // the symmetry may be only approximate
    }
    open.emplace(kept.energy, std::move(kept.x));
  }
  std::vector<std::int32_t> order(landscape.n);
  for (std::int64_t walked = 0; walked < wanted && !open.empty(); ++walked) {
    auto node = open.extract(open.begin());
    const std::vector<Energy> gains = flip_gains(landscape, node.mapped());
    std::iota(order.begin(), order.end(), 0);
    const auto cheapest = order.begin() + std::min<std::int64_t>(wanted, landscape.n);
    std::ranges::partial_sort(order, cheapest, {}, [&](auto i) { return std::pair(gains[i], i); });
    for (auto i = order.begin(); i != cheapest; ++i) {
      Candidate neighbour{node.key() + gains[*i], node.mapped()};
      neighbour.x[*i] ^= 1;
      offer(std::move(neighbour));
      if (std::ssize(open) > wanted) open.erase(std::prev(open.end()));
      if (run.stop.overdue()) return;
    }
  }
}

}  // namespace quboswarm
