#include "swarm/archive.hpp"

#include <algorithm>

namespace quboswarm {

void Archive::add(Scored newcomer) {
  constexpr std::size_t kCapacity = 8;
  // Of the variables that are on: in an assignment, few ever are.
  constexpr double kCloseShare = 0.1;
  if (members_.size() == kCapacity && newcomer > *members_.back()) return;
  const std::int64_t n = std::ssize(newcomer.x);
  const std::int64_t on = n - std::ranges::count(newcomer.x, 0);
  const auto radius =
      static_cast<std::int64_t>(kCloseShare * static_cast<double>(std::min(on, n - on)));
  std::vector<Leader> kept;
  for (const Leader& member : members_) {
    const std::int64_t apart = hamming_distance(member->x, newcomer.x);
    if ((mirrored_ ? std::min(apart, n - apart) : apart) > radius) {
      kept.push_back(member);
    } else if (*member < newcomer) {
      return;
    }
  }
  const auto place =
      std::ranges::find_if(kept, [&](const Leader& member) { return *member >= newcomer; });
  kept.insert(place, std::make_shared<const Scored>(std::move(newcomer)));
  if (kept.size() > kCapacity) kept.pop_back();
  members_ = std::move(kept);
}

}  // namespace quboswarm
