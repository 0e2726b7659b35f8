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

/// Resolves Options::device. `cpu_seconds` is a rough figure for the search on this CPU, by which
/// "auto" judges whether a GPU would repay its start. A named GPU never falls back.
Placement place(const std::string& device, double cpu_seconds);

}  // namespace quboswarm
