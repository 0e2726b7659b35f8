#include <gtest/gtest.h>

#include <cmath>

#include "worker/context.hpp"

namespace quboswarm {
namespace {

struct Proofs : testing::Test {
  Status status() {
    context.incumbent.report(context.result);
    return context.result.status;
  }

  Problem problem =
      Problem::constrained(2, {{0, 0, 3}, {1, 1, 5}}, {.constraints = {{{{0, 1}, {1, 1}}, 1, 2}}});
  Options options;
  SolveContext context{problem.model(), options};
};

TEST_F(Proofs, ABoundThatIsMetEndsTheSearchAsOptimal) {
  context.incumbent.raise_bound(3, "test");
  context.offer({0, 0}, "test");
  context.offer({0, 1}, "test");
  EXPECT_FALSE(context.stop.reason());
  context.offer({1, 0}, "test");
  EXPECT_TRUE(context.stop.reason());
  EXPECT_EQ(status(), Status::optimal);
}

TEST_F(Proofs, NoBoundMayPassTheIncumbent) {
  context.incumbent.raise_bound(4, "test");
  EXPECT_THROW(context.offer({1, 0}, "test"), std::logic_error);
}

TEST_F(Proofs, NoFeasibleProblemMayBeProvenInfeasible) {
  context.offer({1, 1}, "test");
  EXPECT_THROW(context.incumbent.prove_infeasible("test"), std::logic_error);
}

TEST_F(Proofs, NoSolutionMayLeaveItsBoundsOrHoldNaN) {
  for (const double value : {2.0, std::nan("")}) {
    Scored solution = problem.model().score({1, 0});
    solution.x[1] = value;
    EXPECT_THROW(context.incumbent.offer(solution, "test"), std::logic_error);
  }
}

TEST_F(Proofs, ASearchThatWasStoppedProvesNothing) {
  context.offer({1, 1}, "test");
  context.stop.request(Status::time_limit);
  context.incumbent.prove_exhausted("test");
  EXPECT_EQ(status(), Status::time_limit);
  EXPECT_FALSE(context.result.bound);
}

}  // namespace
}  // namespace quboswarm
