// Lists the personal bests that the first particle's does not dominate. The paper's flag, prefix
// sum and scatter are one scan, with a thread for four particles; no flag is ever stored.
#pragma once

#include "mopso/cuda/kernels/scan.cuh"
#include "mopso/cuda/mopso_kernels.hpp"

namespace quboswarm::cuda::kernels {

struct ArchiveScan {
  using Fold = Sum;

  [[nodiscard]] __device__ std::int32_t read(std::int64_t p) const {
    const Objectives first = best_f[0];
    const Objectives own = best_f[p];
    return dominates(first, own) ? 0 : 1;
  }

  __device__ void write(std::int64_t p, std::int32_t place, std::int32_t kept) const {
    if (kept) archive[place] = static_cast<std::int32_t>(p);
    if (p == particles - 1) *size = place + kept;
  }

  const Objectives* best_f;
  std::int32_t* archive;
  std::int32_t* size;
  std::int32_t particles;
};

}  // namespace quboswarm::cuda::kernels
