#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "prepare/arithmetics.hpp"

namespace quboswarm {

/// Bellman-Ford on a complete graph, whose edge from a to b costs `costs[a * size + b]`; edges that
/// cost `absent` do not exist. Returns the nodes of a cycle of negative cost in order, or none.
inline std::vector<std::int32_t> negative_cycle(const std::vector<Energy>& costs, std::int32_t size,
                                                Energy absent) {
  std::vector<double> distance(size);
  std::vector<std::int32_t> before(size, -1);
  for (std::int32_t round = 0; round < size; ++round) {
    std::int32_t node = -1;
    for (std::int32_t a = 0; a < size; ++a) {
      for (std::int32_t b = 0; b < size; ++b) {
        const Energy cost = costs[a * size + b];
        if (cost == absent || distance[a] + static_cast<double>(cost) >= distance[b]) continue;
        distance[b] = distance[a] + static_cast<double>(cost);
        before[b] = a;
        node = b;
      }
    }
    if (node < 0) break;
    // A walk back that does not end within `size` steps has entered a cycle.
    for (std::int32_t k = 0; k < size && node >= 0; ++k) node = before[node];
    if (node < 0) continue;
    std::vector cycle{node};
    while (before[cycle.back()] != node) cycle.push_back(before[cycle.back()]);
    std::ranges::reverse(cycle);
    return cycle;
  }
  return {};
}

}  // namespace quboswarm
