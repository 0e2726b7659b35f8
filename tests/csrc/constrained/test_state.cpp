// Checks the constrained search's incremental state against sums computed from scratch.
#include <gtest/gtest.h>

#include <cstdlib>
#include <limits>

#include "../random_model.hpp"
#include "constrained/heuristics/exchanges.hpp"
#include "constrained/heuristics/move_table.hpp"
#include "presolve/restriction.hpp"

namespace quboswarm {
namespace {

struct Fixture {
  Fixture(std::int32_t n, double density, bool nonlinear, Random& random)
      : problem(random_model(n, n / 4, density, random, nonlinear)),
        formulation(
            restrict_to(Presolved(problem.model()), problem.model().domains().all(), checkpoint),
            checkpoint) {
    weights.reset(1, nullptr, 0);
    state.place(formulation.lower, {});
  }

  /// Returns the cost on the user's problem plus the penalties.
  [[nodiscard]] double energy(const std::vector<double>& x) const {
    double sum = formulation.problem.restore(x).cost;
    const Rows& rows = formulation.problem.model->rows();
    // The formulation leaves out the rows that are empty.
    for (std::int32_t row = 0, kept = 0; row < rows.size(); ++row) {
      if (rows.length(row) == 0) continue;
      double total = 0;
      for (const auto [i, value] : rows.terms[row]) total += value * x[i];
      for (const Product& product : rows.products(row)) total += product.at(x);
      if (!rows.limits[row].soft()) sum += weights.penalty(kept, total);
      ++kept;
    }
    return sum;
  }

  Stop never;
  Checkpoint checkpoint{never};
  Problem problem;
  ConstrainedFormulation formulation;
  State state{formulation, 1};
  Weights weights{formulation};
};

void expect_true_ranks(std::int32_t n, double density, int steps, bool nonlinear = false) {
  Random random(n);
  Fixture fixture(n, density, nonlinear, random);
  MoveTable moves(fixture.formulation, fixture.state, fixture.weights);
  for (std::int32_t i = 0; i < n; ++i) moves.set_bias(i, 0);
  moves.rebuild();
  for (int step = 0; step < steps; ++step) {
    const std::int32_t best = moves.best();
    for (std::int32_t i = 0; i < n; ++i) ASSERT_LE(moves.rank(best), moves.rank(i));
    const std::int32_t chosen = step % 2 == 0 ? best : random.index(n);
    const double expected = fixture.energy(fixture.state.x) + moves.rank(chosen);
    moves.take(chosen);
    ASSERT_NEAR(fixture.energy(fixture.state.x), expected, 1e-6);
    const Scored truth = fixture.formulation.problem.restore(fixture.state.x);
    ASSERT_EQ(fixture.state.cost, truth.cost);
    ASSERT_EQ(fixture.state.feasible(), truth.feasible());
    for (const std::int32_t row : fixture.state.violated()) moves.raise(row, 1.1);
    if (step % 5 == 0) moves.lower(0.7);
  }
}

TEST(MoveTable, RanksEachMoveByWhatItWouldAddOnEveryInstructionSet) {
  for (const cpu::Isa isa : cpu::supported_isas()) {
    setenv("QUBOSWARM_ISA", std::string(name_of(isa)).c_str(), 1);
    expect_true_ranks(40, 0.6, 100);
    expect_true_ranks(90, 0.05, 100);
    expect_true_ranks(1100, 0.004, 20);
  }
  unsetenv("QUBOSWARM_ISA");
}

TEST(MoveTable, RanksThemSoWithProductsInTheCostAndTheRows) {
  expect_true_ranks(12, 0.5, 300, true);
  expect_true_ranks(40, 0.2, 300, true);
  expect_true_ranks(400, 0.005, 100, true);
}

TEST(Jumper, FindsTheBestOtherValue) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    Specification parts{.linear = {random.index(41) - 20.0, 0}, .bounds = {{-15, 25}, {}}};
    for (int row = 0; row < 3; ++row) {
      const double side = random.index(60) - 30;
      parts.constraints.push_back(
          {{{0, random.index(9) - 4.0}, {1, 1}}, side - random.index(20), side});
    }
    const Problem problem = Problem::constrained(2, {{0, 0, random.index(3) - 1.0}}, parts);
    Stop never;
    Checkpoint checkpoint(never);
    const ConstrainedFormulation formulation(Presolved(problem.model()), checkpoint);
    Weights weights(formulation);
    weights.reset(1, nullptr, 0);
    State state(formulation, 1);
    const auto energy = [&](double value) {
      state.place({value, 0}, {});
      double sum = state.cost;
      for (const std::int32_t row : state.violated())
        sum += weights.penalty(row, state.activities[row]);
      return sum;
    };
    const int from = random.index(41) - 15;
    double best = std::numeric_limits<double>::infinity();
    for (int value = -15; value <= 25; ++value)
      best = value == from ? best : std::min(best, energy(value));
    energy(from);
    const double step = Jumper(formulation).best_step(state, weights, 0);
    ASSERT_NE(step, 0);
    ASSERT_NEAR(energy(from + step), best, 1e-6);
  }
}

void expect_true_deltas(std::int32_t n, bool nonlinear) {
  Random random(1);
  Fixture fixture(n, 0.3, nonlinear, random);
  Exchanges exchanges(fixture.formulation, fixture.state, fixture.weights);
  exchanges.place(fixture.formulation.lower, random);
  Exchange move;
  for (int step = 0; step < 300; ++step) {
    if (!exchanges.propose(random.bits(), move)) continue;
    const double before = fixture.energy(fixture.state.x);
    const double delta = exchanges.delta(move, std::numeric_limits<double>::infinity());
    ASSERT_EQ(exchanges.delta(move, delta + 1e-6), delta);
    exchanges.take(move);
    ASSERT_NEAR(fixture.energy(fixture.state.x), before + delta, 1e-6);
  }
}

TEST(Exchanges, HaveExactDeltasAndArePrunedOnlyAboveTheLimit) {
  expect_true_deltas(40, false);
  expect_true_deltas(12, true);
  expect_true_deltas(40, true);
}

}  // namespace
}  // namespace quboswarm
