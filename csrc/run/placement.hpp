#pragma once

#include <optional>
#include <string>
#include <vector>

namespace quboswarm {

/// Where a search runs.
struct Placement {
  std::optional<int> gpu;
  std::vector<std::string> warnings;

  [[nodiscard]] std::string name() const;
};

/// Compares a method's kernels on a GPU with the CPU's. Throws std::runtime_error if they differ.
using GpuCheck = void (*)(int gpu);

/// For a GpuCheck.
void expect_same(bool same, const char* what);

/// The GPU that `device` names, or the CPU for "cpu" and "auto". A named GPU never falls back.
Placement place(const std::string& device);

/// The same, but "auto" takes a GPU that passes `check` if it would repay its start. `cpu_seconds`
/// is a rough figure for the search on this CPU.
Placement place(const std::string& device, double cpu_seconds, GpuCheck check);

}  // namespace quboswarm
