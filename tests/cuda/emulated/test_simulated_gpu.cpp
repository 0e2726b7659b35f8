// These test whether a GPU helps the real search, in counted time. Kernel runs are charged as on a
// full A100, but the CPU computes only one pack or particle of each, so the simulated GPU finds
// less than a real one would. Its thread's own work is not taken from a core.
//
// QUBOSWARM_SIMULATION="cores seconds seeds" sets the size of the experiment.
#include <gtest/gtest.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <sstream>

#include "base/text.hpp"
#include "cuda/context.hpp"
#include "emulator.hpp"
#include "qubo/cpu/backend.hpp"
#include "qubo/cuda/swarm_layout.hpp"
#include "search/search.hpp"
#include "worker/budget.hpp"

namespace quboswarm {
namespace {

constexpr emulator::Machine kA100{.architecture = 80,
                                  .multiprocessors = 108,
                                  .threads = 2048,
                                  .shared_bytes = 163 << 10,
                                  .registers = 64,
                                  .memory = std::size_t{40} << 30};

class SimulatedBackend final : public QuboBackend {
 public:
  SimulatedBackend(const IntegerQubo& qubo, double slowness, std::int64_t& runs)
      : layout_(qubo, {}, never_), slowness_(slowness), runs_(runs) {}

  RunResult execute(const KernelRun& run, Halt& halt) override {
    ++runs_;
    RunResult result = twin_->execute(run, halt);
    const bool packed = run.kernel == Kernel::anneal && layout_.packed();
    const double windows = std::ceil(layout_.q.stride / 4.0 / layout_.particles.threads);
    const Work ends = packed ? (kQuenchSweeps + 1) * work_.sweep
                             : windows * work_.fields + kQuenchSweeps * work_.particle_sweep;
    result.work = slowness_ * (static_cast<double>(run.steps) * work_.step(run.kernel) + ends +
                               work_.harvest + run.wanted * work_.answer);
    return result;
  }

  bool sample(const Chains& chains, std::int64_t first_read, std::span<std::uint8_t> states,
              Halt& halt) override {
    return twin_->sample(chains, first_read, states, halt);
  }

  [[nodiscard]] Work step_work(Kernel kernel) const override {
    return slowness_ * work_.step(kernel);
  }
  [[nodiscard]] std::int64_t particles(Kernel kernel) const override {
    return layout_.count(kernel);
  }

 private:
  Stop never_;
  cuda::SwarmLayout layout_;
  cuda::SwarmWork work_{layout_};
  std::unique_ptr<QuboBackend> twin_ = cpu::make_backend(layout_.qubo);
  double slowness_;
  std::int64_t& runs_;
};

Problem read_cut(const std::string& path) {
  // NOLINTNEXTLINE(bugprone-command-processor): the path is the tester's own
  FILE* const pipe = popen(text("gzip -dcf '", path, "'").c_str(), "r");
  std::string content;
  for (int next = 0; (next = getc_unlocked(pipe)) != EOF;) content += static_cast<char>(next);
  pclose(pipe);
  char* at = content.data();
  const auto number = [&] { return std::strtol(at, &at, 10); };
  const std::int64_t n = number();
  std::vector<Entry> edges(number());
  for (Entry& edge : edges) edge = {number() - 1, number() - 1, static_cast<double>(number())};
  return Problem::maxcut(n, edges);
}

struct Trial {
  std::int64_t cores = 1;
  double seconds = 0.05;
  std::uint64_t seeds = 3;
};

struct Cuts {
  double mean = 0;
  double variance_of_mean = 0;
};

/// Runs without a GPU if `slowness` is 0.
Cuts simulate(const Problem& problem, const Trial& trial, double slowness) {
  double sum = 0;
  double squares = 0;
  for (std::uint64_t seed = 1; seed <= trial.seeds; ++seed) {
    Options options{.particles = trial.cores, .seed = seed, .threads = 1, .device = "cpu"};
    SolveContext context(problem.model(), options);
    const Work work = 1e9 * trial.seconds * static_cast<double>(trial.cores);
    options.iterations = std::llround(work / Budget(context).iteration_work);
    std::int64_t runs = 0;
    if (slowness > 0) {
      context.simulated_gpu = [&](const IntegerQubo& qubo) {
        const cuda::OnDevice device(0);
        return std::make_shared<SimulatedBackend>(qubo, slowness, runs);
      };
    }
    default_search(context);
    EXPECT_EQ(runs > 0, slowness > 0);
    const double cut = -context.incumbent.best()->cost;
    sum += cut;
    squares += cut * cut;
  }
  const auto count = static_cast<double>(trial.seeds);
  return {sum / count, (squares - sum * sum / count) / (count - 1) / count};
}

void expect_no_worse(const char* file) {
  const char* const data = std::getenv("QUBOSWARM_DATA");
  if (data == nullptr) {
    ASSERT_EQ(std::getenv("CI"), nullptr);
    GTEST_SKIP() << "QUBOSWARM_DATA is not set";
  }
  Trial trial;
  if (const char* const asked = std::getenv("QUBOSWARM_SIMULATION")) {
    std::istringstream(asked) >> trial.cores >> trial.seconds >> trial.seeds;
  }
  emulator::reset(kA100);
  const Problem problem = read_cut(text(data, "/gset/", file));
  const Cuts alone = simulate(problem, trial, 0);
  for (const double slowness : {1, 3}) {
    const Cuts helped = simulate(problem, trial, slowness);
    const double noise = std::sqrt(alone.variance_of_mean + helped.variance_of_mean);
    std::printf("%s: %.1f alone, %.1f with a card at %g times its cost (standard error %.1f)\n",
                file, alone.mean, helped.mean, slowness, noise);
    EXPECT_GE(helped.mean, alone.mean - 2 * noise);
  }
}

TEST(SimulatedGpu, MakesG55NoWorse) { expect_no_worse("G55"); }
TEST(SimulatedGpu, MakesG70NoWorse) { expect_no_worse("G70"); }
TEST(SimulatedGpu, MakesK2000NoWorse) { expect_no_worse("K2000.rud.gz"); }

}  // namespace
}  // namespace quboswarm
