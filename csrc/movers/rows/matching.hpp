#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace quboswarm {

/// The cheapest way to give each of `items` one of `places`, which are at least as many: each
/// place's item, or -1. Shortest augmenting paths; empty if `going` ends it.
std::vector<std::int32_t> cheapest_matching(const std::vector<double>& costs, std::int32_t items,
                                            std::int32_t places,
                                            const std::function<bool()>& going);

}  // namespace quboswarm
