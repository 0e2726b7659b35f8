#pragma once

#include "base/stop.hpp"

namespace quboswarm {

/// GpuChecks that fly each of the default search's kernels on `gpu` and on the CPU. Only the one
/// for dense problems needs cuBLAS.
void check_sparse_movers(int gpu, Stop& stop);
void check_dense_movers(int gpu, Stop& stop);

}  // namespace quboswarm
