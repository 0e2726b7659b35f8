#include <gtest/gtest.h>

#include "quboswarm/quboswarm.hpp"
#include "swarm/gpu_check.hpp"
#include "verify.hpp"

namespace quboswarm {
namespace {

/// Returns how many kinds of check were made.
std::size_t expect_verified(const std::vector<bench::MoverCase>& cases) {
  const bench::Engine gpu{.name = "cuda:0", .isa = {}, .gpu = 0};
  bench::Checks checks;
  for (const bench::MoverCase& shape : cases) bench::verify_movers(gpu, shape, 5, checks);
  for (const auto& [kernel, tally] : checks.tallies()) {
    EXPECT_EQ(tally.failed, 0) << kernel << ", first with " << tally.first_failure;
  }
  return checks.tallies().size();
}

constexpr cuda::MoverLimits kFew{.particles = 2, .lanes = 3};

TEST(GpuMovers, MatchTheScalarReferenceInEachArithmetic) {
  std::vector<bench::MoverCase> cases{{1, 1, 0}};
  for (std::size_t arithmetic = 0; arithmetic < bench::kArithmetics; ++arithmetic) {
    cases.push_back({.n = 33, .degree = 32, .arithmetic = arithmetic, .flips = 40, .limits = kFew});
    cases.push_back({.n = 67, .degree = 4, .arithmetic = arithmetic, .flips = 20, .limits = kFew});
  }
  EXPECT_EQ(expect_verified(cases), 6);
}

TEST(GpuMovers, MatchItWithSeveralWarpsAndPacks) {
  expect_verified(
      {{.n = 131, .degree = 4, .arithmetic = 0, .flips = 60},
       {.n = 530, .degree = 80, .arithmetic = 1, .flips = 50, .limits = {.particles = 1}},
       {.n = 1025, .degree = 4, .arithmetic = 0, .flips = 100, .tabu_only = true, .limits = kFew}});
}

TEST(GpuMovers, MatchItInGlobalMemoryWithSweepsSplitAmongLaunches) {
  expect_verified(
      {bench::cramped({.n = 150, .degree = 149, .arithmetic = 3, .flips = 50, .limits = kFew}),
       bench::cramped({.n = 701, .degree = 2, .arithmetic = 5, .flips = 30, .limits = kFew})});
}

TEST(GpuMovers, MatchItForAParticleTooLargeForSharedMemory) {
  // 256 threads, and 243 KiB.
  expect_verified({{.n = 27651,
                    .degree = 2,
                    .arithmetic = 5,
                    .flips = 4,
                    .tabu_only = true,
                    .limits = {.particles = 1, .lanes = 2}}});
}

TEST(GpuMovers, FollowTheCpu) { EXPECT_NO_THROW(check_movers(0)); }

/// A grid on a torus with even sides, all of whose edges can be cut.
Problem torus(std::int64_t side) {
  std::vector<Entry> edges;
  for (std::int64_t i = 0; i < side * side; ++i) {
    edges.push_back({i, i / side * side + (i + 1) % side, 1});
    edges.push_back({i, (i + side) % (side * side), 1});
  }
  return Problem::maxcut(side * side, edges);
}

void expect_solved(const Problem& problem, double optimum, const char* method) {
  const Result result =
      solve(problem,
            {.method = method, .target = optimum, .iterations = 200, .seed = 1, .device = "cuda"});
  EXPECT_EQ(result.device, "cuda:0");
  EXPECT_EQ(result.status, Status::target) << method;
  EXPECT_EQ(problem.evaluate(result.x), optimum) << method;
}

TEST(GpuSwarm, ReachesTheOptimaOfGkaInstances) {
  for (const char* name : {"gka1a", "gka3b", "gka7d"}) {
    expect_solved(instances::load(name), instances::best_known(name), "swarm");
  }
}

TEST(GpuSwarm, ReachesAnOptimumWithEachMoverAlone) {
  for (const char* method : {"swarm", "tabu", "anneal", "bifurcation"}) {
    expect_solved(torus(8), 128, method);
    expect_solved(instances::load("gka7a"), instances::best_known("gka7a"), method);
  }
}

TEST(GpuSwarm, TellsApartCostsThatFloatsCannot) {
  // Exactly one of each pair pays, and the second by one part in 10^12 more.
  constexpr std::int64_t kPairs = 12;
  constexpr double kLarge = 1e12;
  std::vector<Entry> entries;
  for (std::int64_t i = 0; i < 2 * kPairs; i += 2) {
    entries.insert(entries.end(),
                   {{i, i, -kLarge}, {i + 1, i + 1, -kLarge - 1}, {i, i + 1, 2 * kLarge}});
  }
  expect_solved(Problem::sparse(2 * kPairs, entries), -kPairs * (kLarge + 1), "tabu");
}

TEST(GpuSwarm, RunsTheMoverForPenaltyModelsBesideTheGpu) {
  // Item i in place p costs (i - p)^2, and each item and each place is taken once.
  constexpr std::int64_t kSide = 6;
  constexpr double kPenalty = 1000;
  std::vector<Entry> entries;
  for (std::int64_t a = 0; a < kSide * kSide; ++a) {
    const std::int64_t distance = a / kSide - a % kSide;
    entries.push_back({a, a, static_cast<double>(distance * distance) - 2 * kPenalty});
    for (std::int64_t b = 0; b < a; ++b) {
      if (a / kSide == b / kSide || a % kSide == b % kSide) entries.push_back({a, b, 2 * kPenalty});
    }
  }
  const Problem problem = Problem::sparse(kSide * kSide, entries, {.offset = 2 * kSide * kPenalty});
  const Result result =
      solve(problem, {.iterations = 8, .seed = 1, .threads = 2, .device = "cuda"});
  EXPECT_NE(result.structure, "");
  EXPECT_EQ(result.objective, 0);
}

TEST(GpuSwarm, RepeatsAtAnyThreadCount) {
  const Problem problem = instances::pardalos_rodgers(60, 0.5, 3, {-9, 9}, {-9, 9});
  Options options{.iterations = 8, .seed = 7, .solutions = 20, .threads = 1, .device = "cuda"};
  const Result alone = solve(problem, options);
  options.threads = 3;
  const Result shared = solve(problem, options);
  EXPECT_EQ(alone.status, Status::iterations);
  EXPECT_EQ(alone.solutions, shared.solutions);
}

TEST(GpuSwarm, StopsAtTheTimeLimit) {
  const Result result =
      solve(instances::load("gka7d"), {.time_limit = 0.05, .threads = 3, .device = "cuda"});
  EXPECT_EQ(result.status, Status::time_limit);
}

}  // namespace
}  // namespace quboswarm
