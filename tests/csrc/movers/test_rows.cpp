// The state of the search under rows, against sums taken from nothing.
#include <gtest/gtest.h>

#include <cstdlib>
#include <limits>

#include "../random_model.hpp"
#include "movers/rows/exchanges.hpp"
#include "movers/rows/move_table.hpp"
#include "prepare/restriction.hpp"

namespace quboswarm {
namespace {

struct Fixture {
  Fixture(std::int32_t n, double density, bool bent, Random& random)
      : problem(random_model(n, n / 4, density, random, bent)),
        view(restrict_to(Derived(problem.model()), problem.model().domains().all(), checkpoint),
             checkpoint) {
    weights.reset(1, nullptr, 0);
    point.place(view.lower, {});
  }

  /// The cost on the user's problem, and the penalties.
  [[nodiscard]] double energy(const std::vector<double>& x) const {
    double sum = view.restore(x).cost;
    const Rows& rows = view.problem.model->rows();
    const Values values(x.begin(), x.end());
    // The view leaves out the rows that are empty.
    for (std::int32_t row = 0, in_view = 0; row < rows.size(); ++row) {
      if (rows.length(row) == 0) continue;
      double total = 0;
      for (const auto [i, value] : rows.terms[row]) total += value * x[i];
      for (const Product& product : rows.products(row)) total += product.at(values);
      if (!rows.limits[row].soft()) sum += weights.penalty(in_view, total);
      ++in_view;
    }
    return sum;
  }

  Stop never;
  Checkpoint checkpoint{never};
  Problem problem;
  RowView view;
  Point point{view, 1};
  Weights weights{view};
};

void expect_true_ranks(std::int32_t n, double density, int steps, bool bent = false) {
  Random random(n);
  Fixture state(n, density, bent, random);
  MoveTable moves(state.view, state.point, state.weights);
  for (std::int32_t i = 0; i < n; ++i) moves.set_bias(i, 0);
  moves.rebuild();
  for (int step = 0; step < steps; ++step) {
    const std::int32_t best = moves.best();
    for (std::int32_t i = 0; i < n; ++i) ASSERT_LE(moves.rank(best), moves.rank(i));
    const std::int32_t chosen = step % 2 == 0 ? best : random.index(n);
    const double expected = state.energy(state.point.x) + moves.rank(chosen);
    moves.take(chosen);
    ASSERT_NEAR(state.energy(state.point.x), expected, 1e-6);
    const Scored truth = state.view.restore(state.point.x);
    ASSERT_EQ(state.point.cost, truth.cost);
    ASSERT_EQ(state.point.feasible(), truth.feasible());
    for (const std::int32_t row : state.point.broken()) moves.raise(row, 1.1);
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
    const RowView view(Derived(problem.model()), checkpoint);
    Weights weights(view);
    weights.reset(1, nullptr, 0);
    Point point(view, 1);
    const auto energy = [&](double value) {
      point.place({value, 0}, {});
      double sum = point.cost;
      for (const std::int32_t row : point.broken()) sum += weights.penalty(row, point.sums[row]);
      return sum;
    };
    const int from = random.index(41) - 15;
    double best = std::numeric_limits<double>::infinity();
    for (int value = -15; value <= 25; ++value)
      best = value == from ? best : std::min(best, energy(value));
    energy(from);
    const double step = Jumper(view).best_step(point, weights, 0);
    ASSERT_NE(step, 0);
    ASSERT_NEAR(energy(from + step), best, 1e-6);
  }
}

void expect_true_gains(std::int32_t n, bool bent) {
  Random random(1);
  Fixture state(n, 0.3, bent, random);
  Exchanges exchanges(state.view, state.point, state.weights);
  exchanges.place(state.view.lower, random);
  Exchange move;
  for (int step = 0; step < 300; ++step) {
    if (!exchanges.propose(random.bits(), move)) continue;
    const double before = state.energy(state.point.x);
    const double gain = exchanges.gain(move, std::numeric_limits<double>::infinity());
    ASSERT_EQ(exchanges.gain(move, gain + 1e-6), gain);
    exchanges.take(move);
    ASSERT_NEAR(state.energy(state.point.x), before + gain, 1e-6);
  }
}

TEST(Exchanges, GainWhatTheyAddAndAreRuledOutOnlyIfTooDear) {
  expect_true_gains(40, false);
  expect_true_gains(12, true);
  expect_true_gains(40, true);
}

}  // namespace
}  // namespace quboswarm
