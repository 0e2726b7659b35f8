// What happens on machines that lack something, and when calls fail.
#include <cuda_runtime_api.h>
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <future>
#include <set>

#include "../objectives.hpp"
#include "cuda/backend.hpp"
#include "cuda/blas.hpp"
#include "emulator.hpp"
#include "quboswarm/quboswarm.hpp"
#include "search/devices.hpp"
#include "search/mopso.hpp"

namespace quboswarm {
namespace {

constexpr double kLongSearch = 100;

testing::AssertionResult says(const std::string& message, const std::string& part) {
  return testing::AssertionResult(message.find(part) != std::string::npos)
         << "'" << message << "' against '" << part << "'";
}

std::string error_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "";
}

void solve_on(const char* device, std::int64_t particles = 4) {
  solve(Problem::sparse(2, {{0, 1, -1}}),
        {.method = "mopso", .iterations = 2, .particles = particles, .seed = 1, .device = device});
}

void expect_unusable(const std::string& reason, const std::string& remedy) {
  const Device gpu = devices().back();
  EXPECT_FALSE(gpu.available);
  EXPECT_TRUE(says(gpu.description, reason));
  EXPECT_TRUE(says(gpu.description, remedy));
  EXPECT_TRUE(says(error_of([] { solve_on("cuda"); }), reason));
  EXPECT_FALSE(place("auto", kLongSearch).gpu);
}

TEST(Devices, SayWhatIsMissingAndTheRemedy) {
  emulator::reset({.driver = 0});
  expect_unusable("no driver", "install NVIDIA's driver");
  emulator::reset({.driver = 12040});
  expect_unusable("driver too old: it runs CUDA 12.4", "update the driver");
  emulator::reset({.gpus = 0});
  expect_unusable("no device", "CUDA_VISIBLE_DEVICES");
  EXPECT_TRUE(place("auto", kLongSearch).warnings.empty());
  emulator::reset({.architecture = 70});
  expect_unusable("GPU too old", "CUDA 12");
  emulator::reset();
  for (const char* library : {"/no/such/libcublas.so", "libm.so.6"}) {
    setenv("QUBOSWARM_CUBLAS", library, 1);
    expect_unusable("no cuBLAS", "quboswarm[cuda]");
    EXPECT_TRUE(says(place("auto", kLongSearch).warnings.at(0), "no cuBLAS"));
  }
}

TEST(Devices, RunOnTheGpuThatIsNamedAndRestoreTheCallers) {
  emulator::reset({.gpus = 2, .architecture = 90});
  EXPECT_EQ(devices().back().name, "cuda:1");
  EXPECT_EQ(devices().back().description, "Emulator, sm_90, 1.0 GiB");
  solve_on("cuda:1");
  EXPECT_GT(std::ranges::count(emulator::calls(), "cudaSetDevice"), 0);
  int current = -1;
  cudaGetDevice(&current);
  EXPECT_EQ(current, 0);
  EXPECT_TRUE(says(error_of([] { solve_on("cuda:2"); }), "the last is cuda:1"));
}

TEST(Devices, AreLeftAloneInAForkedChild) {
  ASSERT_TRUE(cuda::devices().front().available);
  emulator::reset();
  const pid_t child = fork();
  if (child == 0) {
    const bool refused = cuda::devices().front().description.starts_with("forked");
    _exit(refused && !place("auto", kLongSearch).gpu && emulator::calls().empty() ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

TEST(Auto, TakesAGpuOnlyForLongWork) {
  solve_on("auto");
  EXPECT_TRUE(emulator::calls().empty());
  const Placement where = place("auto", kLongSearch);
  EXPECT_EQ(where.gpu, 0);
  EXPECT_TRUE(where.warnings.empty()) << where.warnings.front();
}

TEST(Auto, WarnsAndUsesTheCpuIfTheCheckFails) {
  for (const emulator::Machine& machine :
       {emulator::Machine{.product_error = 0.01F}, {.product_error = NAN}, {.memory = 1000}}) {
    emulator::reset(machine);
    const Placement where = place("auto", kLongSearch);
    EXPECT_FALSE(where.gpu);
    EXPECT_TRUE(says(where.warnings.at(0), "cuda:0 is not used: it failed its check"));
  }
}

TEST(Failures, NameTheMemoryNeeded) {
  emulator::reset({.memory = 100 << 20});
  // For each particle, four rows of 64 bytes and 37 more; and the workspace of cuBLAS.
  EXPECT_TRUE(says(error_of([] { solve_on("cuda", 1 << 20); }), "needs 325.0 MiB, and 100.0 MiB"));
}

/// Makes each call of `work` fail in turn.
void expect_every_failure_reported(const std::function<void()>& work) {
  // These run in destructors, once the answer is safe.
  const std::set<std::string> releases{"cudaFree", "cudaStreamDestroy", "cudaGraphDestroy",
                                       "cudaGraphExecDestroy", "cublasDestroy"};
  work();
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): reset() clears the original
  const std::vector<std::string> calls = emulator::calls();
  ASSERT_GT(calls.size(), 20);
  for (std::size_t k = 0; k < calls.size(); ++k) {
    emulator::reset({.failing_call = k});
    const std::string error = error_of(work);
    if (releases.contains(calls[k])) {
      EXPECT_EQ(error, "");
    } else {
      EXPECT_TRUE(says(error, calls[k] == "cudaLaunchKernelEx" ? "kernel" : calls[k])) << k;
    }
    ASSERT_EQ(emulator::live_resources(), 0) << calls[k];
  }
}

TEST(Failures, OfEachCallInASolveAreReportedAndLeakNothing) {
  expect_every_failure_reported([] { solve_on("cuda"); });
}

TEST(Failures, OfEachCallForAUsersObjectiveAreReportedAndLeakNothing) {
  expect_every_failure_reported([] {
    two_spheres_on_gpu(1, {0}, {1},
                       {.particles = 4, .iterations = 2, .seed = 1, .leaders = "first"});
  });
}

TEST(Threads, ReleaseNothingWhileAnotherRecordsAGraph) {
  const cuda::Stream stream(0);
  auto blas = std::make_unique<cuda::Blas>(stream);
  cuda::DeviceBuffer<int> buffer(1);
  std::vector<std::future<void>> releases;
  const cuda::Graph graph(stream, [&] {
    releases.push_back(std::async(std::launch::async, [&] { blas.reset(); }));
    releases.push_back(std::async(std::launch::async, [&] { buffer = {}; }));
    for (const auto& release : releases) {
      EXPECT_EQ(release.wait_for(std::chrono::milliseconds(50)), std::future_status::timeout);
    }
  });
}

TEST(Iterations, AreFiveLaunchesReplayedFromOneGraph) {
  const auto count = [](const char* call) { return std::ranges::count(emulator::calls(), call); };
  const Problem problem = instances::load("gka1b");
  Stop never;
  const Relaxation q(problem.model(), never);
  const auto swarm = cuda::make_mopso(0, {20, 8, 1}, q, never);
  start_swarm(*swarm, {});
  emulator::reset();
  EXPECT_EQ(iterate_swarm(*swarm, 7) + iterate_swarm(*swarm, 13), 20);
  EXPECT_EQ(count("cudaLaunchKernelEx") + count("cublasSgemm"), 5);
  EXPECT_EQ(count("cudaGraphInstantiate"), 1);
  EXPECT_EQ(count("cudaGraphLaunch"), 20);
  EXPECT_EQ(count("cudaMemcpyAsync") + count("cudaMalloc"), 0);

  const auto before = swarm->state().x;
  swarm->repeat(2, [&] { swarm->build_archive(); });
  EXPECT_EQ(swarm->state().x, before) << "other steps need another graph";
}

}  // namespace
}  // namespace quboswarm
