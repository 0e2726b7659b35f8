#include "search/runners_up.hpp"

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
  const auto late = [&] { return run.stop.overdue(); };

  std::multimap<Energy, Bits> open;
  for (const Bits& kept : run.best.solutions()) {
    if (!open.empty() && late()) break;
    Bits x = landscape.from_model(kept);
    const Energy energy = landscape.energy(x);
    if (landscape.scales.mirrored) {
      Candidate mirror{energy, x};
      for (auto& bit : mirror.x) bit ^= 1;
      mirror.energy = landscape.energy(mirror.x);  // the symmetry may be only approximate
      if (run.offer(mirror, landscape)) open.emplace(mirror.energy, std::move(mirror.x));
    }
    open.emplace(energy, std::move(x));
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
      if (run.offer(neighbour, landscape)) open.emplace(neighbour.energy, std::move(neighbour.x));
      if (std::ssize(open) > wanted) open.erase(std::prev(open.end()));
      if (late()) return;
    }
  }
}

}  // namespace quboswarm
