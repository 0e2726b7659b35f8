// Checks penalty detection, softening and coarsening against brute force.
#include <gtest/gtest.h>

#include "../random_model.hpp"
#include "constrained/heuristics/coarsening.hpp"
#include "constrained/softening.hpp"
#include "presolve/penalties/detection.hpp"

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

/// Builds up to three rows of any kind, weak or strong, over small costs.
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

TEST(PenaltyDetection, KeepsTheCostWhereTheDetectedRowsHold) {
  Stop never;
  Checkpoint checkpoint(never);
  Random random(1);
  int detections = 0;
  int minima_kept = 0;
  for (int trial = 0; trial < 150; ++trial) {
    const Problem problem = random_penalties(random);
    const auto detected = detect_penalties(Presolved(problem.model()), checkpoint);
    if (!detected) continue;
    Score least{1, 0};
    for (const Solution& x : every_solution(*detected->narrowed.model)) {
      const Score own = detected->narrowed.model->score(x);
      if (!own.feasible()) continue;
      const Scored restored = detected->narrowed.restore(x);
      ASSERT_NEAR(own.cost, restored.cost, 1e-5) << trial << ": " << detected->description;
      ASSERT_EQ(detected->narrowed.postsolve.to_presolved(restored.x), x);
      least = std::min<Score>(least, restored);
    }
    const auto is_no_lower = [&](const Solution& x) { return problem.model().score(x) >= least; };
    ++detections;
    minima_kept += std::ranges::all_of(every_solution(problem.model()), is_no_lower) ? 1 : 0;
  }
  EXPECT_GT(detections, 50);
  EXPECT_GT(minima_kept, 0.7 * detections);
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
    const ConstrainedFormulation formulation(Presolved(problem.model()), checkpoint);
    if (!formulation.conflicts) FAIL() << "each row allows one bit";
    const Presolved soft = soften(formulation, *formulation.conflicts);
    for (const Solution& x : every_solution(problem.model())) {
      const Score mended = soft.restore(x);
      const Score given = problem.model().score(x);
      ASSERT_TRUE(mended.feasible());
      ASSERT_LE(mended.cost, soft.model->score(x).cost);
      ASSERT_TRUE(!given.feasible() || given.cost == soft.model->score(x).cost);
    }
  }
}

TEST(Coarsening, VisitsEachVariableOnce) {
  Random random(1);
  std::vector<std::int32_t> order = random.permutation(1000);
  EXPECT_FALSE(std::ranges::is_sorted(order));
  std::ranges::sort(order);
  for (std::int32_t i = 0; i < 1000; ++i) ASSERT_EQ(order[i], i);
}

TEST(Coarsening, KeepsTheCostAndTheSolutionThatItIsGiven) {
  Random random(3);
  std::vector<Entry> q;
  Solution keeping;
  for (std::int32_t i = 0; i < kBits; ++i) {
    q.insert(
        q.end(),
        {{i, i, 1.0 + i}, {i, (i + 1) % kBits, -1.0 - random.index(5)}, {i, (i + 5) % kBits, 1}});
    keeping.push_back(i < 5 ? 1 : 0);
  }
  const Problem problem = Problem::sparse(kBits, q);
  Checkpoint checkpoint;
  const ConstrainedFormulation formulation(Presolved(problem.model()), checkpoint);
  const auto coarse = coarsen(formulation, keeping, random, checkpoint);
  if (!coarse) FAIL() << "a ring has pairs";
  EXPECT_EQ(coarse->postsolve.to_original(coarse->postsolve.to_presolved(keeping)), keeping);
  for (const Solution& x : every_solution(*coarse->model))
    EXPECT_EQ(coarse->model->score(x).cost, coarse->restore(x).cost);
}

}  // namespace
}  // namespace quboswarm
