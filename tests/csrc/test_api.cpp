#include <gtest/gtest.h>

#include <cmath>
#include <stdexcept>

#include "quboswarm/quboswarm.hpp"

namespace qs = quboswarm;

TEST(Problem, EvaluatesEachForm) {
  const qs::Assignment x{1, 0, 1};
  const std::vector<double> q{-5, 6, -4, 0, -4, 0, 0, 0, 1};
  EXPECT_EQ(qs::Problem::dense(3, q, {.offset = 0.5}).evaluate(x), -7.5);
  EXPECT_EQ(qs::Problem::sparse(3, {{0, 2, -3}, {2, 0, -4}, {0, 0, 2}}).evaluate(x), -5);
  EXPECT_EQ(qs::Problem::maxcut(3, {{0, 1, 3}, {1, 2, -2}, {0, 2, 9}, {1, 1, 7}}).evaluate(x), 1);
  EXPECT_EQ(qs::Problem::ising({0.5, 1}, {{0, 1, 2}, {0, 0, 3}}).evaluate(qs::Assignment{-1, 1}),
            1.5);
}

TEST(Problem, RefusesBadInput) {
  EXPECT_THROW(qs::Problem::dense(2, std::vector{1.0}), std::invalid_argument);
  EXPECT_THROW(qs::Problem::sparse(2, {{0, 2, 1}}), std::invalid_argument);
  EXPECT_THROW(qs::Problem::sparse(2, {{0, 1, NAN}}), std::invalid_argument);
  EXPECT_THROW(qs::Problem::sparse(-1, {}), std::invalid_argument);
}

TEST(Solve, ThrowsTheCallbacksException) {
  const auto callback = [](const qs::Progress&) -> bool { throw std::logic_error("mine"); };
  EXPECT_THROW(qs::solve(qs::instances::load("gka1a"), {.method = "mopso", .callback = callback}),
               std::logic_error);
}

TEST(Pareto, FindsSchaffersFrontWithBothRules) {
  const auto schaffer = [](std::span<const double> x) {
    return std::array{x[0] * x[0], (x[0] - 2) * (x[0] - 2)};
  };
  for (const char* leaders : {"crowded", "first"}) {
    const qs::Front front = qs::pareto(
        schaffer, {-10}, {10}, {.particles = 64, .iterations = 50, .seed = 1, .leaders = leaders});
    EXPECT_GT(front.x.size(), 30);
    for (const auto& x : front.x) EXPECT_NEAR(x[0], 1, 1.1);
  }
}
