#include <gtest/gtest.h>

#include "base/random.hpp"
#include "prepare/landscape.hpp"

namespace quboswarm {
namespace {

TEST(DegreeOrder, KeepsTheValueOfEverySolutionBothWays) {
  // A star with a tail: its hub comes first, and so must move.
  constexpr std::int32_t kSize = 12;
  Random random(1);
  std::vector<Entry> entries;
  for (std::int32_t i = 1; i < kSize; ++i) {
    entries.push_back({i, i, random.index(19) - 9.0});
    entries.push_back({i < 8 ? 0 : i - 1, i, -1.0 - random.index(9)});
  }
  const Problem problem = Problem::sparse(kSize, entries, {.offset = 3});
  Stop never;
  const Landscape landscape(problem.model(), never);
  int moved = 0;
  for (int corner = 0; corner < 1 << kSize; ++corner) {
    Bits x(kSize);
    for (std::int32_t i = 0; i < kSize; ++i) x[i] = corner >> i & 1;
    double objective = 3;
    for (const auto [i, j, value] : entries) objective += value * x[i] * x[j];
    const Candidate there = landscape.enter({{0, objective}, x});
    ASSERT_EQ(landscape.energy(there.x), there.energy);
    const Scored back = landscape.restore(there);
    ASSERT_EQ(back.x, x);
    ASSERT_EQ(back.cost, objective);
    moved += there.x != x ? 1 : 0;
  }
  EXPECT_GT(moved, 0);
}

}  // namespace
}  // namespace quboswarm
