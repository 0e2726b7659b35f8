#pragma once

#include "run/run.hpp"

namespace quboswarm {

/// Tries every solution of a small plain problem. The status is `optimal` unless rounding leaves
/// that in doubt.
void enumerate(Run& run);

}  // namespace quboswarm
