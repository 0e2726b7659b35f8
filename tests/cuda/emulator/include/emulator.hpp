// A GPU for tests. The real .cu files are compiled as C++ against the headers in this folder, and
// each thread of a block runs as a fiber. Breaking a rule of CUDA aborts the test with the reason.
// It shows logic: not speed, not weak memory ordering, and not how the real cuBLAS behaves.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace emulator {

struct Machine {
  std::uint64_t seed = 1;  ///< For the order of blocks, warps and lanes.
  int driver = 13000;      ///< 0 if there is none.
  int gpus = 1;
  int architecture = 75;
  int multiprocessors = 1;
  std::size_t memory = std::size_t{1} << 30;
  /// The place in calls() of one that fails.
  std::optional<std::size_t> failing_call{};
  /// Added to each entry of a matrix product, to imitate a faulty card.
  float product_error = 0;
  bool has_int8_product = true;
};

/// Also clears calls().
void reset(const Machine& machine = {});

/// The name of every call to the runtime and to cuBLAS, in order.
const std::vector<std::string>& calls();

/// Allocations, streams, graphs and cuBLAS handles that were not released.
std::int64_t live_resources();

}  // namespace emulator
