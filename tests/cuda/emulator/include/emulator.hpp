// A GPU for tests. The real .cu files are compiled as C++ against the headers in this folder, and
// each thread of a block runs as a fiber. Breaking a rule of CUDA aborts the test with the reason.
// It shows logic: not speed, not weak memory ordering, and not how the real cuBLAS behaves.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace emulator {

struct Machine {
  std::uint64_t seed = 1;  ///< For the order of blocks, warps and lanes.
  int driver = 13000;      ///< 0 if there is none.
  int gpus = 1;
  int architecture = 75;
  int multiprocessors = 1;
  /// Of a multiprocessor. Real ones hold 1,024 threads or more, but this keeps the swarms small.
  int threads = 256;
  std::size_t shared_bytes = std::size_t{64} << 10;
  /// That every kernel is said to use, of a multiprocessor's 65,536.
  int registers = 32;
  std::size_t memory = std::size_t{1} << 30;
  /// The place in calls() of one that fails.
  std::optional<std::size_t> failing_call{};
  int error = 999;
  /// Added to each entry of a matrix product, to imitate a faulty card.
  float product_error = 0;
  bool has_int8_product = true;
  bool has_matching_cublaslt = true;
};

/// Also clears calls() and contexts().
void reset(const Machine& machine = {});

/// The name of every call to the runtime and to cuBLAS, in order.
const std::vector<std::string>& calls();

/// The GPUs on which a context was made.
const std::set<int>& contexts();

/// Of the shared library that holds the emulator.
std::string library_path();

/// Allocations, streams, graphs and cuBLAS handles that were not released.
std::int64_t live_resources();

}  // namespace emulator
