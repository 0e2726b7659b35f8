#include "prepare/lift/traits.hpp"

#include <algorithm>
#include <cmath>

namespace quboswarm {
namespace {

bool is_mirrored(const Residual& cost) {
  for (std::int32_t i = 0; i < cost.n; ++i) {
    if (cost.retired(i)) continue;
    double slope = 2 * (cost.linear[i] + cost.squares[i] * cost.upper[i]);
    double size = 0;
    cost.checkpoint.pass(cost.length(i));
    cost.for_row(i, [&](std::int32_t j, double coupling) {
      slope += coupling * cost.upper[j];
      size += std::abs(coupling) * cost.upper[j];
    });
    if (std::abs(slope) > 1e-9 * size) return false;
  }
  return true;
}

bool is_packing(const Residual& cost) {
  for (std::int32_t i = 0; i < cost.n; ++i) {
    const auto excludes = [&](std::int32_t j, double coupling) {
      return coupling > 0 && coupling + std::max(cost.linear[i], cost.linear[j]) >= 0;
    };
    cost.checkpoint.pass(cost.length(i));
    if (!cost.is_bit(i) || !cost.all_in_row(i, excludes)) return false;
  }
  return true;
}

}  // namespace

Traits traits_of(const Residual& cost) { return {is_mirrored(cost), is_packing(cost)}; }

}  // namespace quboswarm
