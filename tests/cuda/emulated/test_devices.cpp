// What happens on machines that lack something, and when calls fail.
#include <cuda_runtime_api.h>
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <future>
#include <set>

#include "../objectives.hpp"
#include "cuda/backend.hpp"
#include "cuda/blas.hpp"
#include "emulator.hpp"
#include "mopso/cuda/swarm.hpp"
#include "mopso/gpu_check.hpp"
#include "mopso/search.hpp"
#include "prepare/steering.hpp"
#include "quboswarm/quboswarm.hpp"
#include "run/placement.hpp"
#include "swarm/gpu_check.hpp"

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
  EXPECT_FALSE(place("auto", kLongSearch, check_mopso).gpu);
}

TEST(Devices, SayWhatIsMissingAndTheRemedy) {
  emulator::reset({.driver = 0});
  expect_unusable("no driver", "install NVIDIA's driver");
  emulator::reset({.driver = 12040});
  expect_unusable("driver too old: it runs CUDA 12.4", "update the driver");
  emulator::reset({.gpus = 0});
  expect_unusable("no device", "CUDA_VISIBLE_DEVICES");
  EXPECT_TRUE(place("auto", kLongSearch, check_mopso).warnings.empty());
  emulator::reset({.architecture = 70});
  expect_unusable("GPU too old", "CUDA 12");
  emulator::reset();
  for (const char* library : {"/no/such/libcublas.so", "libm.so.6"}) {
    setenv("QUBOSWARM_CUBLAS", library, 1);
    expect_unusable("no cuBLAS", "quboswarm[cuda]");
    EXPECT_TRUE(says(place("auto", kLongSearch, check_mopso).warnings.at(0), "no cuBLAS"));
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
    _exit(refused && !place("auto", kLongSearch, check_mopso).gpu && emulator::calls().empty() ? 0
                                                                                               : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

TEST(Auto, TakesAGpuOnlyForLongWork) {
  solve_on("auto");
  EXPECT_TRUE(emulator::calls().empty());
  const Placement where = place("auto", kLongSearch, check_mopso);
  EXPECT_EQ(where.gpu, 0);
  EXPECT_TRUE(where.warnings.empty()) << where.warnings.front();
}

TEST(Auto, WarnsAndUsesTheCpuIfTheCheckFails) {
  for (const emulator::Machine& machine :
       {emulator::Machine{.product_error = 0.01F}, {.product_error = NAN}, {.memory = 1000}}) {
    emulator::reset(machine);
    const Placement where = place("auto", kLongSearch, check_mopso);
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

/// Random, with a 33rd of its pairs coupled or with all.
Problem movers_problem(std::int64_t n, bool dense, std::int64_t largest = 50) {
  return instances::pardalos_rodgers(n, dense ? 1 : 0.03, 1, {-75, 75}, {-largest, largest});
}

/// A problem on the GPU, for flights outside a search.
struct Flier {
  explicit Flier(const Problem& problem, const cuda::MoverLimits& limits = {})
      : landscape(problem.model(), stop), swarm(cuda::make_backend(0, landscape, stop, limits)) {}

  Landing fly(Kernel kernel, std::int64_t steps) {
    const std::atomic<std::int64_t> last_turn = 0;
    Halt halt(stop, last_turn, 0);
    return swarm->fly(
        {.kernel = kernel, .steps = steps, .temperatures = {1}, .steering = &steering}, halt);
  }

  Stop stop;
  Landscape landscape;
  const Steering& steering = steering_of(landscape, stop);
  std::unique_ptr<FlightBackend> swarm;
};

constexpr std::array kKernels{Kernel::tabu, Kernel::anneal, Kernel::bifurcation};

std::int64_t count_calls(const char* name) { return std::ranges::count(emulator::calls(), name); }

TEST(Failures, OfEachCallInAFlightAreReportedAndLeakNothing) {
  for (const Problem& problem : {movers_problem(5, true), movers_problem(24, false, 1000)}) {
    emulator::reset();
    expect_every_failure_reported([&] {
      Flier flier(problem, {.particles = 1, .lanes = 2});
      for (const Kernel kernel : kKernels) flier.fly(kernel, 1);
    });
  }
}

TEST(Movers, GrowWithTheMultiprocessorsAndShrinkToTheMemory) {
  const Problem problem = movers_problem(200, false);
  for (const Kernel kernel : kKernels) {
    const auto particles = [&](const emulator::Machine& machine) {
      emulator::reset(machine);
      return Flier(problem).swarm->particles(kernel);
    };
    const std::int64_t most = particles({.multiprocessors = 80});
    EXPECT_GE(most, 40 * particles({}));
    EXPECT_LT(particles({.multiprocessors = 80, .memory = 400'000}), most / 2);
  }
}

TEST(Movers, MultiplyInInt8WhereTheyCanAndElseInFloats) {
  const auto fly = [](std::int64_t largest, bool has_int8) {
    emulator::reset({.has_int8_product = has_int8});
    return Flier(movers_problem(70, true, largest)).fly(Kernel::bifurcation, 5).found.at(0).x;
  };
  const Bits in_int8 = fly(50, true);
  EXPECT_EQ(count_calls("cublasSgemm"), 0);
  EXPECT_EQ(fly(50, false), in_int8);
  EXPECT_EQ(count_calls("cublasSgemm"), 5);
  fly(5'000'000, true);
  EXPECT_EQ(count_calls("cublasSgemm"), 0);
}

TEST(Movers, KeepTheirBuffersAndBringBackOnlyEnergiesAndAnswers) {
  Flier flier(movers_problem(40, true));
  for (const Kernel kernel : kKernels) {
    flier.fly(kernel, 1);
    emulator::reset();
    flier.fly(kernel, 10);
    EXPECT_EQ(count_calls("cudaMalloc"), 0);
    EXPECT_EQ(count_calls("cudaMemcpyAsync"), 2);
  }
}

TEST(Movers, NoticeAStopWithinOneSlice) {
  // A sweep takes several slices.
  constexpr Work kSlice = 1e4;
  for (const bool dense : {true, false}) {
    Flier flier(movers_problem(300, dense), {.particles = 1, .lanes = 2, .slice = kSlice});
    flier.fly(Kernel::bifurcation, 1);
    flier.stop.request(Status::stopped);
    for (const Kernel kernel : kKernels) {
      emulator::reset();
      EXPECT_LT(flier.fly(kernel, 1'000'000'000).work, 2 * kSlice);
      EXPECT_EQ(count_calls("cudaLaunchKernelEx"), 1);
    }
  }
}

TEST(Movers, AreSharedByAllThreads) {
  const auto allocations = [](int threads) {
    emulator::reset();
    solve(movers_problem(30, true),
          {.method = "anneal", .iterations = 4, .threads = threads, .device = "cuda"});
    return count_calls("cudaMalloc");
  };
  EXPECT_EQ(allocations(4), allocations(1));
}

/// Ends once the search has begun.
Result solve_briefly(const Problem& problem, const char* device, double time_limit) {
  // Once it is prepared, no early answer can end the solve before its device is chosen.
  solve(problem, {.method = "anneal", .iterations = 1, .device = "cpu"});
  return solve(problem, {.method = "anneal",
                         .time_limit = time_limit,
                         .target = 1e9,
                         .threads = 1,
                         .device = device});
}

TEST(Auto, KeepsTheSwarmOnTheCpuUnlessAGpuCanPay) {
  const auto ring = [](std::int64_t n) {
    std::vector<Entry> entries(n);
    for (std::int64_t i = 0; i < n; ++i) entries[i] = {i, (i + 1) % n, 1};
    return Problem::sparse(n, entries);
  };
  EXPECT_EQ(solve_briefly(ring(500), "auto", kLongSearch).device, "cpu") << "too small";
  EXPECT_EQ(solve_briefly(ring(1000), "auto", 1).device, "cpu") << "too short";
  EXPECT_EQ(solve_briefly(ring(20000), "auto", 5).device, "cpu") << "too few sweeps";
  EXPECT_TRUE(emulator::calls().empty());
  Options options{.method = "tabu", .time_limit = kLongSearch, .target = 1e9, .threads = 1};
  EXPECT_EQ(solve(ring(1000), options).device, "cuda:0");
}

TEST(Auto, FindsAFaultInTheMovers) {
  emulator::reset({.product_error = 500});
  EXPECT_TRUE(says(error_of([] { check_movers(0); }), "the movers' solutions differ"));
}

TEST(Failures, OfMemoryStopANamedGpuAndSendAutoToTheCpu) {
  // Enough for the check, but not for this matrix.
  const Problem problem = instances::pardalos_rodgers(3000, 0.03, 1, {-75, 75}, {-500, 500});
  emulator::reset({.memory = 40 << 20});
  EXPECT_TRUE(says(error_of([&] { solve_briefly(problem, "cuda", kLongSearch); }),
                   "out of GPU memory: a search over 3000 variables needs "));
  const Result result = solve_briefly(problem, "auto", kLongSearch);
  EXPECT_EQ(result.device, "cpu");
  EXPECT_TRUE(says(result.warnings.at(0), "cuda:0 is not used: out of GPU memory"));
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
  const Problem problem = instances::load("gka1b");
  Stop never;
  const Relaxation q(problem.model(), never);
  const auto swarm = cuda::make_mopso(0, {20, 8, 1}, q, never);
  start_swarm(*swarm, {});
  emulator::reset();
  EXPECT_EQ(iterate_swarm(*swarm, 7) + iterate_swarm(*swarm, 13), 20);
  EXPECT_EQ(count_calls("cudaLaunchKernelEx") + count_calls("cublasSgemm"), 5);
  EXPECT_EQ(count_calls("cudaGraphInstantiate"), 1);
  EXPECT_EQ(count_calls("cudaGraphLaunch"), 20);
  EXPECT_EQ(count_calls("cudaMemcpyAsync") + count_calls("cudaMalloc"), 0);

  const auto before = swarm->state().x;
  swarm->repeat(2, [&] { swarm->build_archive(); });
  EXPECT_EQ(swarm->state().x, before) << "other steps need another graph";
}

}  // namespace
}  // namespace quboswarm
