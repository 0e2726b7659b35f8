#include <gtest/gtest.h>

#include "base/random.hpp"
#include "qubo/formulation.hpp"

namespace quboswarm {
namespace {

TEST(DegreeOrder, KeepsTheValueOfEverySolutionBothWays) {
  // The graph is a star with a tail. Its hub comes first, and so must move.
  constexpr std::int32_t kSize = 12;
  Random random(1);
  std::vector<Entry> entries;
  for (std::int32_t i = 1; i < kSize; ++i) {
    entries.push_back({i, i, random.index(19) - 9.0});
    entries.push_back({i < 8 ? 0 : i - 1, i, -1.0 - random.index(9)});
  }
  const Problem problem = Problem::sparse(kSize, entries, {.offset = 3});
  Stop never;
  const IntegerQubo qubo(problem.model(), never);
  int moved = 0;
  for (int corner = 0; corner < 1 << kSize; ++corner) {
    Solution x(kSize);
    for (std::int32_t i = 0; i < kSize; ++i) x[i] = corner >> i & 1;
    double objective = 3;
    for (const auto [i, j, value] : entries) objective += value * x[i] * x[j];
    const Candidate there = qubo.to_presolved({{0, objective}, x});
    ASSERT_EQ(qubo.energy(there.x), there.energy);
    const Scored back = qubo.restore(there);
    ASSERT_EQ(back.x, x);
    ASSERT_EQ(back.cost, objective);
    moved += std::ranges::equal(there.x, x) ? 0 : 1;
  }
  EXPECT_GT(moved, 0);
}

}  // namespace
}  // namespace quboswarm
