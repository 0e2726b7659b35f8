// Runs one constrained heuristic at a time against brute force. A checking build also compares its
// incremental state with a fresh computation.
#include <gtest/gtest.h>

#include "../random_model.hpp"
#include "entry/private_api.hpp"
#include "search/workers.hpp"

namespace quboswarm {
namespace {

Result solve_by(const Problem& problem, std::string_view heuristic, std::int64_t iterations) {
  std::vector<std::string> others;
  for (const HeuristicKind& kind : heuristic_table()) {
    if (kind.name != heuristic) others.emplace_back(kind.name);
  }
  for (const StageKind& kind : stage_table()) others.emplace_back(kind.name);
  return run_solve(problem, {.iterations = iterations, .seed = 1, .threads = 1}, others);
}

/// Returns whether it could be tried: presolve may leave no hard row, and no solution be feasible.
bool expect_optimum(const Problem& problem, std::string_view heuristic) {
  const Model& model = problem.model();
  Score best{kInfinity, 0};
  for (const Solution& x : every_solution(model)) best = std::min<Score>(best, model.score(x));
  if (!best.feasible()) return false;
  try {
    const Result result = solve_by(problem, heuristic, 20);
    EXPECT_TRUE(result.feasible);
    EXPECT_EQ(model.sense() * result.objective, best.cost);
  } catch (const std::invalid_argument&) {
    return false;
  }
  return true;
}

TEST(Chains, FindTheOptimaOfModelsWithIntegersAndSoftRows) {
  Random random(1);
  int tried = 0;
  for (int trial = 0; trial < 40; ++trial)
    tried += expect_optimum(random_model(8, 4, 0.5, random), "chain") ? 1 : 0;
  EXPECT_GT(tried, 10);
}

TEST(Covers, FindTheOptimaOfHardAndSoftRowsThatCountLiterals) {
  constexpr std::int32_t kBits = 10;
  Random random(2);
  int tried = 0;
  for (int trial = 0; trial < 40; ++trial) {
    Specification parts;
    for (std::int32_t i = 0; i < kBits; ++i) parts.linear.push_back(random.index(9) - 3);
    for (int row = 0; row < 8; ++row) {
      Constraint& own = parts.constraints.emplace_back();
      const auto order = random.permutation(kBits);
      const double unit = 1 + random.index(3);
      own.lower = unit;
      for (const std::int32_t i : std::span(order).first(5)) {
        own.terms.push_back({i, random.index(2) == 0 ? unit : -unit});
        own.lower += std::min(own.terms.back().value, 0.0);
      }
      if (row < 3) {
        own.soft_weight = 1 + random.index(4);
      } else if (row < 5) {
        own.lower += unit;
        own.upper = own.lower + unit * random.index(2);
      }
    }
    const ProblemOptions options{.offset = 2, .maximize = trial % 2 == 0};
    tried += expect_optimum(Problem::constrained(kBits, {}, parts, options), "cover") ? 1 : 0;
  }
  EXPECT_GT(tried, 30);
}

TEST(Permutations, AreSolvedWhateverTheirSymmetryDiagonalAndSense) {
  constexpr std::size_t kSize = 7;
  Random random(3);
  const auto matrix = [&](bool symmetric) {
    std::vector<double> values(kSize * kSize);
    for (std::size_t k = 0; k < values.size(); ++k) {
      const std::size_t mirror = k % kSize * kSize + k / kSize;
      values[k] = symmetric && mirror < k ? values[mirror] : random.index(41) - 10;
    }
    return values;
  };
  for (int trial = 0; trial < 12; ++trial) {
    const bool is_tour = trial % 3 == 2;
    const std::vector<double> flows = matrix(trial % 2 == 0);
    const std::vector<double> distances = is_tour ? std::vector<double>() : matrix(trial % 3 == 0);
    const double sense = trial < 6 ? 1 : -1;
    double best = kInfinity;
    std::vector<std::int32_t> at = indices_below(kSize);
    do {
      double sum = 0;
      for (std::size_t k = 0; k < flows.size(); ++k) {
        const std::size_t from = at[k / kSize];
        const std::size_t to = at[k % kSize];
        sum += flows[k] * (is_tour ? static_cast<double>((from + 1) % kSize == to)
                                   : distances[from * kSize + to]);
      }
      best = std::min(best, sense * sum);
    } while (std::ranges::next_permutation(at).found);
    const Problem problem(std::make_shared<Model>(Permutation(kSize, flows, distances),
                                                  ProblemOptions{.maximize = sense < 0}));
    const Result result = solve(problem, {.iterations = 10, .seed = 1, .threads = 1});
    EXPECT_EQ(sense * result.objective, best);
    EXPECT_EQ(result.status, Status::iterations);
    EXPECT_FALSE(result.bound);
  }
}

TEST(Multilevel, CutsACycleIntoArcsWhateverTheOrderOfEachGroupsCases) {
  constexpr std::int32_t kNodes = 400;
  constexpr std::int32_t kParts = 4;
  Random random(4);
  std::vector<std::vector<std::int32_t>> bits;
  Specification parts{.constraints = std::vector<Constraint>(kParts, {{}, 0, 0.26 * kNodes})};
  for (std::int32_t node = 0; node < kNodes; ++node) {
    bits.push_back(random.permutation(kParts));
    parts.constraints.push_back({{}, 1, 1});
    for (std::int32_t part = 0; part < kParts; ++part) {
      bits[node][part] += node * kParts;
      parts.constraints[part].terms.push_back({bits[node][part], 1});
      parts.constraints.back().terms.push_back({bits[node][part], 1});
    }
  }
  std::vector<Entry> q;
  for (std::int32_t node = 0; node < kNodes; ++node) {
    for (std::int32_t part = 0; part < kParts; ++part)
      q.push_back({bits[node][part], bits[(node + 1) % kNodes][part], -1});
  }
  const Problem problem =
      Problem::constrained(std::int64_t{kNodes} * kParts, q, parts, {.offset = kNodes});
  EXPECT_EQ(solve_by(problem, "multilevel", 60).objective, kParts);
}

}  // namespace
}  // namespace quboswarm
