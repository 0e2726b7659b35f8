#include "search/archive.hpp"

#include <algorithm>

namespace quboswarm {

std::int64_t hamming_distance(const Bits& a, const Bits& b) {
  std::uint32_t distance = 0;
  for (std::size_t i = 0; i < a.size(); ++i) distance += a[i] ^ b[i];
  return distance;
}

std::int64_t distance(const Landscape& landscape, const Bits& a, const Bits& b) {
  const std::int64_t apart = hamming_distance(a, b);
  return landscape.scales.mirrored ? std::min(apart, landscape.n - apart) : apart;
}

void Archive::add(Candidate candidate) {
  constexpr std::size_t kCapacity = 8;
  // Of the variables that are on: in an assignment, few ever are.
  constexpr double kCloseShare = 0.1;
  if (members_.size() == kCapacity && candidate.energy > members_.back()->energy) return;
  const std::int64_t n = landscape_.n;
  const std::int64_t on = std::ranges::count(candidate.x, 1);
  const auto radius =
      static_cast<std::int64_t>(kCloseShare * static_cast<double>(std::min(on, n - on)));
  std::vector<Leader> kept;
  for (const Leader& member : members_) {
    if (distance(landscape_, member->x, candidate.x) > radius) {
      kept.push_back(member);
    } else if (member->energy < candidate.energy) {
      return;
    }
  }
  const auto place = std::ranges::lower_bound(kept, candidate.energy, {}, &Candidate::energy);
  kept.insert(place, std::make_shared<const Candidate>(std::move(candidate)));
  if (kept.size() > kCapacity) kept.pop_back();
  members_ = std::move(kept);
}

}  // namespace quboswarm
