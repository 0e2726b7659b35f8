#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/stop.hpp"

namespace quboswarm {

/// Where a search runs.
struct Placement {
  [[nodiscard]] std::string name() const;
  /// Leaves the GPU, with a warning.
  void fall_back(const std::string& cause);

  std::optional<int> gpu;
  std::vector<std::string> warnings;
};

/// Compares a method's kernels on a GPU with the CPU's, with expect_same(). May throw Interrupted.
using GpuCheck = void (*)(int gpu, Stop& stop);

/// Throws std::runtime_error unless `same`.
void expect_same(bool same, const char* what);

/// Whether the choice is ours. "auto:N" is private: a cluster's worker may take only GPU N.
bool is_auto(const std::string& device);

/// Whether a search that takes this long on the CPU makes up for starting a GPU.
bool repays_gpu(double cpu_seconds);

/// The GPU that `device` names, or the CPU for "cpu" and "auto". A named GPU never falls back.
Placement place(const std::string& device);

/// The same, but "auto" takes the first GPU that passes `check`, which runs once for each GPU and
/// process. May throw Interrupted.
Placement place(const std::string& device, GpuCheck check, Stop& stop);

/// For tests, which change the GPUs.
void forget_gpu_checks();

}  // namespace quboswarm
