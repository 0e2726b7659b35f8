// Unpacks one particle's answer for the host. A thread for each variable.
#pragma once

#include "cuda/launch.cuh"

namespace quboswarm::cuda::kernels {

template <class Word>
__global__ void gather(const Word* words, Word bit, std::int32_t n, std::uint8_t* x) {
  const std::int64_t i = thread_number();
  if (i < n) x[i] = (words[i] & bit) != 0 ? 1 : 0;
}

}  // namespace quboswarm::cuda::kernels
