#pragma once

#include <vector>

#include "base/stop.hpp"
#include "model/rows.hpp"

namespace quboswarm {

/// Narrows `bounds`, which may be infinite, to what each hard row leaves possible given the others'
/// bounds. No feasible solution is lost. False if that proves that there is none; the bounds are
/// then narrowed only in part. It gives up after some tens of passes' work.
bool propagate(const Rows& rows, std::vector<Bounds>& bounds, Checkpoint& checkpoint);

}  // namespace quboswarm
