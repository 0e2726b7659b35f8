#include <gtest/gtest.h>

#include "entry/sample.hpp"
#include "quboswarm/quboswarm.hpp"
#include "search/formulations.hpp"
#include "search/gpu_check.hpp"
#include "search/portfolio.hpp"
#include "verify.hpp"

namespace quboswarm {
namespace {

/// Returns how many kinds of check were made.
std::size_t expect_verified(const std::vector<bench::HeuristicCase>& cases) {
  const bench::Engine gpu{.name = "cuda:0", .isa = {}, .gpu = 0};
  bench::Checks checks;
  for (const bench::HeuristicCase& shape : cases) bench::verify_heuristics(gpu, shape, 5, checks);
  for (const auto& [kernel, tally] : checks.tallies()) {
    EXPECT_EQ(tally.failed, 0) << kernel << ", first with " << tally.first_failure;
  }
  return checks.tallies().size();
}

constexpr cuda::HeuristicLimits kFew{.particles = 2, .lanes = 3};

TEST(GpuHeuristics, MatchTheScalarReferenceInEachArithmetic) {
  std::vector<bench::HeuristicCase> cases{{1, 1, 0}};
  for (std::size_t arithmetic = 0; arithmetic < bench::kArithmetics; ++arithmetic) {
    cases.push_back({.n = 33, .degree = 32, .arithmetic = arithmetic, .flips = 40, .limits = kFew});
    cases.push_back({.n = 67, .degree = 4, .arithmetic = arithmetic, .flips = 20, .limits = kFew});
  }
  EXPECT_EQ(expect_verified(cases), 7);
}

TEST(GpuHeuristics, MatchItWithSeveralWarpsAndPacks) {
  expect_verified(
      {{.n = 131, .degree = 8, .arithmetic = 1, .flips = 60},
       {.n = 530, .degree = 80, .arithmetic = 1, .flips = 50, .limits = {.particles = 1}},
       {.n = 1025, .degree = 4, .arithmetic = 0, .flips = 100, .tabu_only = true, .limits = kFew}});
}

TEST(GpuHeuristics, MatchItWhenTheLastGroupIsNotFull) {
  expect_verified(
      {{.n = 40, .degree = 3, .arithmetic = 1, .limits = {.particles = 1, .lanes = 45}}});
}

TEST(GpuHeuristics, MatchItInGlobalMemoryWithSweepsSplitAmongLaunches) {
  expect_verified(
      {bench::cramped(
           {.n = 530, .degree = 80, .arithmetic = 1, .flips = 8, .limits = {.particles = 1}}),
       bench::cramped({.n = 150, .degree = 149, .arithmetic = 3, .flips = 50, .limits = kFew}),
       bench::cramped({.n = 701, .degree = 2, .arithmetic = 5, .flips = 30, .limits = kFew})});
}

TEST(GpuHeuristics, MatchItInRegistersFromOneLaunchToTheNext) {
  // The second has a warp that is mostly idle.
  constexpr cuda::HeuristicLimits kBrief{.particles = 2, .slice = 5e3};
  expect_verified(
      {{.n = 70, .degree = 69, .arithmetic = 3, .flips = 90, .tabu_only = true, .limits = kBrief},
       {.n = 600,
        .degree = 90,
        .arithmetic = 4,
        .flips = 70,
        .tabu_only = true,
        .limits = kBrief}});
}

TEST(GpuHeuristics, MatchItInMoreThan48KibOfSharedMemory) {
  bench::Checks checks;
  bench::verify_heuristics({.name = "cuda:0", .isa = {}, .gpu = 0},
                           {.n = 12500,
                            .degree = 4,
                            .arithmetic = 1,
                            .flips = 2,
                            .brief = true,
                            .limits = {.particles = 1, .lanes = 2}},
                           5, checks);
  EXPECT_EQ(checks.failed(), 0);
}

TEST(GpuHeuristics, MatchItForAParticleTooLargeForSharedMemory) {
  // 256 threads, and 243 KiB.
  expect_verified({{.n = 27651,
                    .degree = 2,
                    .arithmetic = 5,
                    .flips = 4,
                    .tabu_only = true,
                    .limits = {.particles = 1, .lanes = 2}}});
}

TEST(GpuHeuristics, MakeTheReadsOfTheScalarReference) {
  bench::Checks checks;
  for (const bench::HeuristicCase& shape :
       {bench::HeuristicCase{.n = 20, .degree = 19, .arithmetic = 5, .limits = kFew},
        {.n = 530, .degree = 80, .arithmetic = 1, .limits = {.particles = 1}},
        {.n = 131, .degree = 4, .arithmetic = 0, .limits = {.particles = 1, .lanes = 40}},
        bench::cramped(
            {.n = 701, .degree = 2, .arithmetic = 3, .limits = {.particles = 1, .lanes = 2}})}) {
    bench::verify_reads({.name = "cuda:0", .isa = {}, .gpu = 0}, shape, 5, checks);
  }
  EXPECT_EQ(checks.failed(), 0) << checks.tallies().at("sample").first_failure;
}

TEST(GpuSwarm, SamplesAsTheCpuDoes) {
  const Problem problem = instances::pardalos_rodgers(90, 0.05, 3, {-9, 9}, {-9, 9});
  const auto reads_on = [&](const char* device) {
    const std::array betas{0.1, 0.3, 1.0};
    std::pair found{Bits(std::size_t{70} * 90), std::vector<double>(70)};
    EXPECT_TRUE(sample(problem.model(), {betas, 2, {}, 5, 0, 0, {}, device, {}}, found.first,
                       found.second));
    return found;
  };
  EXPECT_EQ(reads_on("cuda"), reads_on("cpu"));
}

TEST(GpuHeuristics, FollowTheCpu) {
  Stop never;
  EXPECT_NO_THROW(check_dense_heuristics(0, never));
}

/// A grid on a torus with even sides, all of whose edges can be cut.
Problem torus(std::int64_t side) {
  std::vector<Entry> edges;
  for (std::int64_t i = 0; i < side * side; ++i) {
    edges.push_back({i, i / side * side + (i + 1) % side, 1});
    edges.push_back({i, (i + side) % (side * side), 1});
  }
  return Problem::maxcut(side * side, edges);
}

/// Runs tasks on the GPU alone, since in a solve the CPU might find the optimum first.
void expect_solved(const Problem& problem, double optimum, const char* method) {
  const Options options{.method = method, .target = optimum};
  SolveContext context(problem.model(), options);
  const Formulations formulations =
      formulate(*propagate_bounds(context.model, context.stop), context.stop);
  const Portfolio portfolio(context, formulations);
  const Heuristics heuristics =
      portfolio.make_heuristics(cuda::make_backend(0, *formulations.qubo, context.stop));
  Halt halt(context.stop);
  for (std::uint64_t task = 0; task < 30; ++task) {
    Heuristic& heuristic = *heuristics[task % heuristics.size()];
    const Work step = heuristic.prior().step_work;
    const TaskResult outcome =
        heuristic.perform({.seed = task, .work = 150 * step, .step_work = step}, halt);
    if (problem.model().objective(outcome.found.at(0).x) == optimum) return;
  }
  ADD_FAILURE() << method;
}

TEST(GpuSwarm, ReachesTheOptimaOfGkaInstances) {
  for (const char* name : {"gka1a", "gka3b", "gka7d"}) {
    expect_solved(instances::load(name), instances::best_known(name), "swarm");
  }
}

TEST(GpuSwarm, ReachesAnOptimumWithEachHeuristicAlone) {
  for (const char* method : {"tabu", "anneal", "bifurcation"}) {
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

TEST(GpuSwarm, RunsTheHeuristicForPenaltyModelsBesideTheGpu) {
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
  EXPECT_EQ(alone.device, "cuda:0");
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
