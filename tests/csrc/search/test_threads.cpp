// These tests run complete searches on several threads, also under the thread sanitizer. A checking
// build compares every heuristic's incremental state with a fresh computation.
#include <gtest/gtest.h>

#include <future>
#include <thread>

#include "../random_model.hpp"
#include "entry/private_api.hpp"
#include "qubo/cpu/backend.hpp"
#include "quboswarm/instances.hpp"
#include "search/search.hpp"

namespace quboswarm {
namespace {

/// A cycle has attracting couplings, and this one must be cut into halves.
Problem bisection(std::int32_t n) {
  Specification parts{.constraints = {{{}, n / 2.0, n / 2.0}}};
  std::vector<Entry> q;
  for (std::int32_t i = 0; i < n; ++i) {
    q.insert(q.end(), {{i, i, 2}, {i, (i + 1) % n, -2}});
    parts.constraints[0].terms.push_back({i, 1});
  }
  return Problem::constrained(n, q, parts);
}

Problem assignment(std::int32_t k, Random& random) {
  Specification parts{.constraints = std::vector<Constraint>(std::size_t{2} * k, {{}, 1, 1})};
  std::vector<Entry> q;
  for (std::int32_t i = 0; i < k * k; ++i) {
    parts.constraints[i / k].terms.push_back({i, 1});
    parts.constraints[k + i % k].terms.push_back({i, 1});
    for (std::int32_t j = 0; j < i; ++j) q.push_back({i, j, random.uniform()});
  }
  return Problem::constrained(std::int64_t{k} * k, q, parts);
}

/// Spreads a budget over at most five continuous variables, each of which a bit switches on.
Problem portfolio(std::int32_t n, Random& random) {
  Specification parts{.constraints = {{{}, 1, 1}, {{}, 0, 5}},
                      .bounds = std::vector<Bounds>(std::size_t{2} * n)};
  std::vector<Entry> q;
  for (std::int32_t i = 0; i < n; ++i) {
    parts.bounds[i].continuous = true;
    parts.constraints[0].terms.push_back({i, 1});
    parts.constraints[1].terms.push_back({n + i, 1});
    parts.constraints.push_back({.terms = {{i, 1}, {n + i, -0.5}}, .upper = 0});
    for (std::int32_t j = 0; j <= i; ++j) q.push_back({i, j, random.uniform() + (i == j ? 3 : 0)});
  }
  return Problem::constrained(std::int64_t{2} * n, q, parts);
}

/// Covers a cycle with arcs of three, which suits clause weighting and large neighbourhoods.
Problem covering(std::int32_t n, Random& random) {
  Specification parts;
  for (std::int32_t i = 0; i < n; ++i) {
    parts.linear.push_back(1 + random.index(9));
    parts.constraints.push_back({{{i, 1}, {(i + 1) % n, 1}, {(i + 2) % n, 1}}, 1, 3});
  }
  return Problem::constrained(n, {}, parts);
}

std::vector<Problem> problems() {
  Random random(1);
  return {instances::load("gka7d"),
          instances::pardalos_rodgers(400, 0.01, 1, {-50, 50}, {-50, 50}),
          random_model(60, 6, 0.2, random),
          random_model(40, 4, 0.2, random, true),
          bisection(200),
          assignment(7, random),
          portfolio(20, random),
          covering(200, random)};
}

TEST(Threads, FindWhatOneFindsAndLogOnTheCallersAlone) {
  for (const Problem& problem : problems()) {
    Options options{.iterations = 30, .seed = 1, .threads = 1, .device = "cpu"};
    const Result alone = solve(problem, options);
    const auto caller = std::this_thread::get_id();
    std::string last;
    options.threads = 4;
    options.log = [&](std::string_view line) {
      EXPECT_EQ(std::this_thread::get_id(), caller);
      last = line;
    };
    options.callback = [&](const Progress& now) {
      const auto [objective, seconds, iterations] = now;
      EXPECT_TRUE(now.x().empty() || std::abs(problem.objective(now.x()) - objective) < 1e-9);
      return false;
    };
    EXPECT_EQ(solve(problem, options).values, alone.values);
    EXPECT_TRUE(last.starts_with("Status: "));
  }
}

TEST(Threads, OfSeveralSolvesShareAProblemAndMeetATarget) {
  for (const Problem& problem : problems()) {
    const auto search = [&](std::optional<double> target) {
      return solve(problem, {.target = target,
                             .iterations = 10,
                             .seed = 2,
                             .solutions = 3,
                             .threads = 2,
                             .device = "cpu"});
    };
    auto other = std::async(std::launch::async, search, std::nullopt);
    const Result own = search(std::nullopt);
    EXPECT_EQ(other.get().objective, own.objective);
    EXPECT_EQ(search(own.objective).status == Status::target, own.feasible);
  }
}

TEST(Threads, ProveWhatOneProves) {
  Random random(2);
  std::vector<Entry> edges;
  for (std::int32_t i = 0; i < 70; ++i) {
    for (std::int32_t j = 0; j < i; ++j) edges.push_back({i, j, random.uniform() - 0.5});
  }
  for (const Problem& problem : {Problem::maxcut(70, edges), bisection(30)}) {
    Options options{.seed = 1, .threads = 1, .device = "cpu", .gap = 0};
    const Result alone = solve(problem, options);
    options.threads = 4;
    const Result together = solve(problem, options);
    EXPECT_EQ(together.status, Status::optimal);
    EXPECT_EQ(together.gap(), 0);
    EXPECT_EQ(together.values, alone.values);
    EXPECT_TRUE(std::ranges::equal(together.bound_trace, alone.bound_trace, {},
                                   &Improvement::objective, &Improvement::objective));
  }
}

TEST(Threads, ShareTheElitePoolWithAGpuWorker) {
  const Problem problem = instances::load("gka7d");
  const Options options{.iterations = 100, .seed = 1, .threads = 3, .device = "cpu"};
  SolveContext context(problem.model(), options);
  context.simulated_gpu = [](const IntegerQubo& qubo) { return cpu::make_backend(qubo); };
  default_search(context);
  EXPECT_TRUE(std::ranges::any_of(context.statistics.take(), [](const Statistic& row) {
    return row.name.ends_with("_gpu") && row.calls > 0;
  }));
}

/// This stands for a GPU with a faulty kernel.
class BoastingBackend final : public QuboBackend {
 public:
  explicit BoastingBackend(const IntegerQubo& qubo) : twin_(cpu::make_backend(qubo)) {}

  RunResult execute(const KernelRun& run, Halt& halt) override {
    RunResult result = twin_->execute(run, halt);
    for (Candidate& candidate : result.found) candidate.energy -= 1000;
    return result;
  }
  bool sample(const Chains& chains, std::int64_t first, std::span<std::uint8_t> states,
              Halt& halt) override {
    return twin_->sample(chains, first, states, halt);
  }
  [[nodiscard]] Work step_work(Kernel kernel) const override { return twin_->step_work(kernel); }
  [[nodiscard]] std::int64_t particles(Kernel kernel) const override {
    return twin_->particles(kernel);
  }

 private:
  std::unique_ptr<QuboBackend> twin_;
};

TEST(Threads, ReportNoEnergyOfAGpuUnchecked) {
  const Problem problem = instances::load("gka7d");
  const Options options{
      .method = "tabu", .iterations = 100, .seed = 1, .threads = 2, .device = "cpu"};
  SolveContext context(problem.model(), options);
  context.simulated_gpu = [](const IntegerQubo& qubo) {
    return std::make_shared<BoastingBackend>(qubo);
  };
  default_search(context);
  EXPECT_EQ(context.incumbent.best()->cost, instances::best_known("gka7d"));
  EXPECT_NE(context.result.warnings.at(0).find("wrong energy"), std::string::npos);
}

TEST(Threads, FindTheSameFrontAsOneThread) {
  Random random(1);
  const std::vector<Problem> two{assignment(6, random), assignment(6, random)};
  const ParetoFront alone = pareto(two, {.iterations = 120, .seed = 1, .threads = 1});
  EXPECT_GT(alone.x.size(), 3);
  EXPECT_EQ(pareto(two, {.iterations = 120, .seed = 1, .threads = 3}).x, alone.x);
}

/// Claims one bound for ever, and takes every start.
class Claimant final : public LinearSolver {
 public:
  Claimant(double bound, std::atomic<int>& starts) : bound_(bound), starts_(starts) {}

  LinearAnswer solve(const LinearProgram& program, LinearListener& listener) noexcept override {
    starts_ += program.start.empty() ? 0 : 1;
    while (!program.is_subproblem && !listener.on_progress(1, bound_)) {
      if (Solution x = listener.next_start(); !x.empty()) listener.on_solution(std::move(x));
    }
    return {};
  }
  void interrupt() noexcept override {}

 private:
  double bound_;
  std::atomic<int>& starts_;
};

Result solve_beside_a_claim(double bound, Options options) {
  Random random(1);
  std::atomic<int> starts = 0;
  options.seed = 1;
  options.threads = 2;
  options.device = "cpu";
  options.callback = [&](const Progress& now) { return now.iterations > 200 && starts > 0; };
  return run_solve(portfolio(12, random), options, {},
                   [&] { return std::make_unique<Claimant>(bound, starts); });
}

TEST(Threads, ShareIncumbentsWithALinearSolver) {
  for (const Options& options : {Options{.iterations = 150}, Options{.time_limit = 1000}}) {
    const Result result = solve_beside_a_claim(0, options);
    EXPECT_TRUE(result.feasible && result.warnings.empty());
    EXPECT_NEAR(result.bound.value_or(1), 0, 1e-6);
  }
}

TEST(Threads, WithdrawALinearSolversBoundThatASolutionContradicts) {
  const Result result = solve_beside_a_claim(1e15, {.iterations = 150});
  EXPECT_EQ(result.status, Status::iterations);
  EXPECT_FALSE(result.bound.has_value());
  EXPECT_EQ(result.warnings.size(), 1);
}

}  // namespace
}  // namespace quboswarm
