// This emulates a GPU for tests. The real .cu files are compiled as C++ against these headers, and
// each thread of a block runs as a fiber. Breaking a rule of CUDA aborts the test with the reason.
// It tests logic, but not speed, weak memory ordering, or how the real cuBLAS behaves.
//
// It aborts on a divergent barrier, a wrong warp mask, an overrun of device or shared memory, a
// host pointer in a kernel, the host touching device memory, a launch past the limits, a wait
// inside a graph's capture, and a use or release under another GPU's context. Fresh memory is
// poisoned, each warp runs as far ahead as it may, a vote does not order shared memory, and an
// asynchronous copy happens as late as it may. So a missing barrier or wait gives a wrong answer.
// It can also make any call fail. It does not show races between blocks.
//
// It compiles neither <<<...>>> nor a static __shared__ array, so kernels use launch() and
// shared_memory<T>(). A CUDA function that it lacks must be declared in this folder.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace emulator {

struct Machine {
  std::uint64_t seed = 1;  ///< This seeds the order of blocks, warps and lanes.
  int driver = 13000;      ///< The version is 0 if there is no driver.
  int gpus = 1;
  int architecture = 75;
  int multiprocessors = 1;
  /// A multiprocessor holds this many. Real ones hold 1,024 or more, but this keeps swarms small.
  int threads = 256;
  std::size_t shared_bytes = std::size_t{64} << 10;
  /// Every kernel is said to use this many per thread, of a multiprocessor's 65,536.
  int registers = 32;
  std::size_t memory = std::size_t{1} << 30;
  /// The call with this index in calls() fails.
  std::optional<std::size_t> failing_call{};
  int error = 999;
  /// This is added to each entry of a matrix product, to imitate a faulty GPU.
  float product_error = 0;
  bool has_int8_product = true;
  bool has_matching_cublaslt = true;
};

/// Installs `machine`, and clears calls() and contexts().
void reset(const Machine& machine = {});

/// Returns the name of every call to the runtime and to cuBLAS, in order.
const std::vector<std::string>& calls();

/// Returns the most threads that a block has had since reset().
unsigned largest_block();

/// Returns the GPUs on which a context was made.
const std::set<int>& contexts();

/// Returns the path of the shared library that holds the emulator.
std::string library_path();

/// Counts the allocations, streams, events, graphs and cuBLAS handles that were not released.
std::int64_t live_resources();

}  // namespace emulator
