#include "search/follow.hpp"

#include <algorithm>

namespace quboswarm {

Bits follow(const Landscape& landscape, const Turn& turn, const Candidate& best, Random& random) {
  const std::vector<Leader>& leaders = turn.leaders;
  const std::int64_t count = std::ssize(leaders);
  const std::int32_t first = random.index(count);
  Bits x = leaders[turn.stale ? first : std::min(first, random.index(count))]->x;
  // Heat takes an annealer away from its leader, along the easy directions.
  if (turn.kernel != Mover::tabu) return !turn.stale && random.uniform() < 0.5 ? best.x : x;

  const Bits& toward = leaders[random.index(count)]->x;
  const std::int64_t n = landscape.n;
  std::int64_t apart = hamming_distance(x, toward);
  const std::uint8_t complement = landscape.scales.mirrored && 2 * apart > n ? 1 : 0;
  if (complement != 0) apart = n - apart;
  const double share = 0.3 + 0.2 * random.uniform();
  // Leaders too close to lead anywhere new are made up for by random flips.
  constexpr double kMostKicked = 0.25;
  const double wanted = static_cast<double>(n) * kMostKicked * random.uniform();
  const double kick =
      std::max(0.0, wanted - share * static_cast<double>(apart)) / static_cast<double>(n);
  for (std::int64_t i = 0; i < n; ++i) {
    const bool differs = (x[i] ^ toward[i] ^ complement) != 0;
    x[i] ^= random.uniform() < (differs ? share : kick) ? 1 : 0;
  }
  return x;
}

}  // namespace quboswarm
