// Checks the reductions of a constrained model against brute force.
#include <gtest/gtest.h>

#include <set>

#include "../random_model.hpp"
#include "model/propagation.hpp"
#include "presolve/reductions.hpp"
#include "presolve/restriction.hpp"

namespace quboswarm {
namespace {

/// Returns the costs of the feasible solutions, which must score the same after postsolve.
std::multiset<double> feasible_costs(const Presolved& problem) {
  std::multiset<double> costs;
  for (const Solution& x : every_solution(*problem.model)) {
    const Scored own = problem.model->score(x);
    const Scored restored = problem.restore(x);
    EXPECT_EQ(own.violation, restored.violation);
    EXPECT_EQ(problem.postsolve.to_presolved(restored.x), x);
    if (!own.feasible()) continue;
    EXPECT_EQ(own.cost, restored.cost);
    costs.insert(own.cost);
  }
  return costs;
}

TEST(ModelReductions, PropagatingAndRestrictingKeepEveryFeasibleSolution) {
  Stop never;
  Checkpoint checkpoint(never);
  Random random(1);
  int shrunk = 0;
  int refuted = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const Problem problem = random_model(6, 3, 0.5, random, trial % 2 == 1);
    const Presolved original(problem.model());
    std::vector<Bounds> bounds = original.model->domains().all();
    if (!propagate(original.model->rows(), bounds, checkpoint)) {
      EXPECT_TRUE(feasible_costs(original).empty());
      ++refuted;
      continue;
    }
    const Presolved narrow = restrict_to(original, bounds, checkpoint);
    EXPECT_EQ(feasible_costs(narrow), feasible_costs(original));
    shrunk += narrow.model->size() < 6 ? 1 : 0;
  }
  EXPECT_GT(std::min(shrunk, refuted), 10);
}

TEST(ModelReductions, AbsorbingSlackKeepsEveryFeasibleCost) {
  Stop never;
  Checkpoint checkpoint(never);
  Random random(2);
  for (int trial = 0; trial < 50; ++trial) {
    // There are four items, then slack of weights 1, -2 and 3, of which the last is an integer.
    const double rate = random.index(3);
    const double side = random.index(9);
    Specification parts{.linear = {0, 0, 0, 0, rate, -2 * rate, 3 * rate},
                        .constraints = {{{{4, 1}, {5, -2}, {6, 3}}, side, side}},
                        .bounds = {{}, {}, {}, {}, {}, {}, {-1, 1}}};
    std::vector<Entry> q;
    for (std::int32_t i = 0; i < 4; ++i) {
      parts.constraints[0].terms.push_back({i, 1.0 + random.index(9)});
      q.push_back({i, (i + 1) % 4, 1.0 + random.index(9)});
    }
    if (trial % 2 == 1) parts.constraints[0].products = {{{0, 1, 2}, -3}, {{1, 3}, 2}};
    const Problem problem = Problem::constrained(7, q, parts);
    const Presolved original(problem.model());
    const Presolved reduced = absorb_slack(original, checkpoint);
    ASSERT_EQ(reduced.model->size(), 4);
    const auto distinct = [](const auto& costs) { return std::set(costs.begin(), costs.end()); };
    EXPECT_EQ(distinct(feasible_costs(reduced)), distinct(feasible_costs(original)));
  }
}

TEST(ModelReductions, AResidualBecomesASoftRow) {
  Stop never;
  Checkpoint checkpoint(never);
  for (const double sense : {1, -1}) {
    const Constraint defines{.terms = {{0, 2}, {1, -4}, {3, -2}},
                             .lower = 2,
                             .upper = 2,
                             .products = {{{0, 2}, 6}, {{1, 2}, -8}}};
    const Specification parts{
        .linear = {1, 0, 2, 5}, .constraints = {defines}, .bounds = {{}, {}, {}, {-4, 2}}};
    const Problem problem =
        Problem::constrained(4, {{3, 3, 3 * sense}}, parts, {.maximize = sense < 0});
    const Presolved original(problem.model());
    const Presolved reduced = absorb_slack(original, checkpoint);
    ASSERT_EQ(reduced.model->size(), 3);
    EXPECT_EQ(feasible_costs(reduced), feasible_costs(original));
  }
}

TEST(ModelReductions, ClausesThatWereMultipliedOutBecomeSoftRows) {
  Stop never;
  Checkpoint checkpoint(never);
  for (const double sense : {1, -1}) {
    // This is 2 (1 - a) (1 - b) (1 - c) + 3 a (1 - b) d (1 - e). Both have terms in a and b.
    std::vector<Monomial> terms{{{}, 2},     {{0}, -2},       {{1}, -2},       {{2}, -2},
                                {{0, 1}, 2}, {{0, 2}, 2},     {{1, 2}, 2},     {{0, 1, 2}, -2},
                                {{0, 3}, 3}, {{0, 1, 3}, -3}, {{0, 3, 4}, -3}, {{0, 1, 3, 4}, 3},
                                {{2, 4}, 1}};
    for (Monomial& term : terms) term.value *= sense;
    const Problem problem = Problem::polynomial(5, terms, {}, {.maximize = sense < 0});
    const Presolved original(problem.model());
    const Presolved gathered = gather_clauses(original, checkpoint);
    EXPECT_EQ(gathered.model->rows().size(), 2);
    EXPECT_FALSE(gathered.model->has_products());
    EXPECT_EQ(feasible_costs(gathered), feasible_costs(original));
  }
}

TEST(ModelReductions, ALinearisedProductKeepsItsBestValueHoweverItIsWritten) {
  Stop never;
  Checkpoint checkpoint(never);
  Random random(3);
  int recovered = 0;
  for (int trial = 0; trial < 200; ++trial) {
    // Each of the last four variables has random rows with two of the first three.
    Specification parts{.linear = {1, -2, 3}, .bounds = {{}, {}, {}}};
    for (std::int32_t z = 3; z < 7; ++z) {
      parts.linear.push_back(random.index(9) - 4);
      parts.bounds.push_back(z == 3 ? Bounds{-2, 2} : Bounds());
      for (const double own : {1 + random.index(2), -1 - random.index(2)}) {
        parts.constraints.push_back(
            {.terms = {{z, own}, {z % 3, 2 * random.index(2) - 1.0}, {(z + 1) % 3, -1}},
             .upper = random.index(4) == 0 ? 0.5 : 0});
      }
    }
    const Problem problem = Problem::constrained(7, {}, parts, {.maximize = trial % 2 == 0});
    const Presolved original(problem.model());
    const Presolved reduced = recover_products(original, checkpoint);
    const auto before = feasible_costs(original);
    const auto after = feasible_costs(reduced);
    ASSERT_EQ(before.empty(), after.empty());
    EXPECT_TRUE(before.empty() || *before.begin() == *after.begin());
    recovered += reduced.model->size() < 7 ? 1 : 0;
  }
  EXPECT_GT(recovered, 10);
}

}  // namespace
}  // namespace quboswarm
