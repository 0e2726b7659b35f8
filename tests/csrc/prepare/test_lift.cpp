// The steps that rewrite penalties, against brute force.
#include <gtest/gtest.h>

#include "../random_model.hpp"
#include "prepare/coarsening.hpp"
#include "prepare/lift/lift.hpp"
#include "prepare/softening.hpp"

namespace quboswarm {
namespace {

constexpr std::int32_t kBits = 12;

void add_penalty(std::vector<Entry>& q, const std::vector<Term>& terms, double total,
                 double weight) {
  for (const auto [i, value] : terms) {
    q.push_back({i, i, -2 * weight * total * value});
    for (const auto [j, other] : terms) q.push_back({i, j, weight * value * other});
  }
}

/// Up to three rows of any kind, weak or strong, over small costs.
Problem random_penalties(Random& random) {
  const double sense = random.index(2) == 0 ? 1 : -1;
  const bool coded = random.index(3) == 0;
  std::vector<Entry> q;
  for (std::int32_t i = coded ? 3 : 0; i < kBits; ++i) {
    q.push_back({i, i, random.index(19) - 9.0});
    if (random.index(4) == 0) q.push_back({i, 3 + random.index(kBits - 3), random.index(9) - 4.0});
  }
  for (int rows = 1 + random.index(3); rows > 0; --rows) {
    const std::int32_t widest = random.index(2) == 0 ? 1 : 9;
    const double density = random.between(0.2, 1);
    std::vector<Term> terms;
    if (coded && rows == 1) terms = {{0, 1}, {1, 2}, {2, 3}};
    double total = random.index(4) == 0 ? 0.5 : 0;
    for (std::int32_t i = 3; i < kBits; ++i) {
      if (random.uniform() > density) continue;
      terms.push_back({i, (random.index(8) == 0 ? -1.0 : 1.0) * (1 + random.index(widest))});
      total += random.index(3) == 0 ? terms.back().value : 0;
    }
    add_penalty(q, terms, total, std::round(random.between(2, 2000)));
  }
  for (Entry& entry : q) entry.value *= sense;
  return Problem::sparse(kBits, q, {.offset = 5, .maximize = sense < 0});
}

TEST(Lift, WhereItsRowsHoldTheCostIsTheMatrixs) {
  Stop never;
  Checkpoint checkpoint(never);
  Random random(1);
  int lifts = 0;
  int minima_kept = 0;
  for (int trial = 0; trial < 150; ++trial) {
    const Problem problem = random_penalties(random);
    const auto lifted = lift(Derived(problem.model()), checkpoint);
    if (!lifted) continue;
    Score least{1, 0};
    for (const Bits& x : every_solution(*lifted->narrowed.model)) {
      const Score own = lifted->narrowed.model->score(x);
      if (!own.feasible()) continue;
      const Scored restored = lifted->narrowed.restore(x);
      ASSERT_NEAR(own.cost, restored.cost, 1e-5) << trial << ": " << lifted->description;
      ASSERT_EQ(lifted->narrowed.way.there(restored.x), x);
      least = std::min<Score>(least, restored);
    }
    const auto is_no_lower = [&](const Bits& x) { return problem.model().score(x) >= least; };
    ++lifts;
    minima_kept += std::ranges::all_of(every_solution(problem.model()), is_no_lower) ? 1 : 0;
  }
  EXPECT_GT(lifts, 50);
  EXPECT_GT(minima_kept, 0.7 * lifts);
}

Problem random_packing(Random& random) {
  Specification parts;
  for (std::int32_t i = 0; i < kBits; ++i) {
    parts.linear.push_back(random.index(12) - 2.0);
    const std::int32_t j = (i + 1 + random.index(kBits - 2)) % kBits;
    parts.constraints.push_back({{{i, 1}, {j, 1}}, 0, 1});
    if (i % 3 == 0) parts.constraints.back().terms.push_back({(j + 1) % kBits, 1});
  }
  return Problem::constrained(kBits, {}, parts, {.maximize = true});
}

TEST(Softening, LosesNoOptimumAndMendsEverySolutionAtNoLoss) {
  Stop never;
  Checkpoint checkpoint(never);
  Random random(2);
  for (int trial = 0; trial < 5; ++trial) {
    const Problem problem = random_packing(random);
    const RowView view(Derived(problem.model()), checkpoint);
    if (!view.conflicts) FAIL() << "each row allows one bit";
    const Derived soft = soften(view, *view.conflicts);
    for (const Bits& x : every_solution(problem.model())) {
      const Score mended = soft.restore(x);
      const Score given = problem.model().score(x);
      ASSERT_TRUE(mended.feasible());
      ASSERT_LE(mended.cost, soft.model->score(x).cost);
      ASSERT_TRUE(!given.feasible() || given.cost == soft.model->score(x).cost);
    }
  }
}

TEST(Coarsening, KeepsTheCostAndTheSolutionThatItIsGiven) {
  Random random(3);
  std::vector<Entry> q;
  Bits keeping;
  for (std::int32_t i = 0; i < kBits; ++i) {
    q.insert(
        q.end(),
        {{i, i, 1.0 + i}, {i, (i + 1) % kBits, -1.0 - random.index(5)}, {i, (i + 5) % kBits, 1}});
    keeping.push_back(i < 5 ? 1 : 0);
  }
  const Problem problem = Problem::sparse(kBits, q);
  const auto coarse = coarsen(Derived(problem.model()), keeping, random);
  if (!coarse) FAIL() << "a ring has pairs";
  EXPECT_EQ(coarse->way.back(coarse->way.there(keeping)), keeping);
  for (const Bits& x : every_solution(*coarse->model))
    EXPECT_EQ(coarse->model->score(x).cost, coarse->restore(x).cost);
}

}  // namespace
}  // namespace quboswarm
