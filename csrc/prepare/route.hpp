// A permutation of cities over stops, whose cost is the length of the way through them.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace quboswarm {

struct RowView;

struct Route {
  [[nodiscard]] double distance(std::int32_t from, std::int32_t to) const {
    return distances[static_cast<std::size_t>(from) * size + to];
  }

  /// The cities. An open way has one more, city 0 at stop 0, which joins its ends.
  std::int32_t size = 0;
  std::vector<double> distances;
  /// Whether a stretch that avoids stop 0 is as long either way.
  bool reversible = true;
  /// The variable for each city and stop, or Groups::kNone for the joining city.
  std::vector<std::int32_t> variables;
};

/// Reads the view's groups and cost.
std::optional<Route> find_route(const RowView& view);

}  // namespace quboswarm
