#include "swarm/runners_up.hpp"

#include <algorithm>
#include <map>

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

/// Of one variable, and perhaps a second.
struct Flip {
  Energy gain;
  std::int32_t first;
  std::int32_t second;

  auto operator<=>(const Flip&) const = default;
};

/// The cheapest few, of single variables and of coupled pairs, in order.
std::vector<Flip> cheapest_flips(const Landscape& landscape, const Bits& x, std::size_t count) {
  const std::vector<Energy> gains = flip_gains(landscape, x);
  std::vector<Flip> heap;
  const auto consider = [&](const Flip& flip) {
    if (heap.size() == count && flip >= heap[0]) return;
    heap.push_back(flip);
    std::ranges::push_heap(heap);
    if (heap.size() <= count) return;
    std::ranges::pop_heap(heap);
    heap.pop_back();
  };
  for (std::int32_t i = 0; i < landscape.n; ++i) {
    consider({gains[i], i, i});
    const auto pair_with = [&](std::int32_t j, Energy coupling) {
      const Energy joint = x[i] == x[j] ? coupling : -coupling;
      if (j < i && joint < 0) consider({gains[i] + gains[j] + joint, i, j});
    };
    std::visit([&](const auto& numbers) { numbers.for_row(i, pair_with); }, landscape.coefficients);
  }
  std::ranges::sort(heap);
  return heap;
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
  for (std::int64_t walked = 0; walked < wanted && !open.empty(); ++walked) {
    auto node = open.extract(open.begin());
    for (const auto [gain, first, second] : cheapest_flips(landscape, node.mapped(), wanted)) {
      Candidate neighbour{node.key() + gain, node.mapped()};
      neighbour.x[first] ^= 1;
      if (second != first) neighbour.x[second] ^= 1;
      offer(std::move(neighbour));
      if (std::ssize(open) > wanted) open.erase(std::prev(open.end()));
      if (run.stop.overdue()) return;
    }
  }
}

}  // namespace quboswarm
