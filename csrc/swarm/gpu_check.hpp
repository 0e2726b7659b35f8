#pragma once

namespace quboswarm {

/// Flies each of the default search's kernels on `gpu` and on the CPU, and throws
/// std::runtime_error if they land in different places.
void check_movers(int gpu);

}  // namespace quboswarm
