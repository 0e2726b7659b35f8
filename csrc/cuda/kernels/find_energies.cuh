// The energies of packs. A lane for each particle and a block for each group; see pack.cuh.
#pragma once

#include "cuda/kernels/pack.cuh"

namespace quboswarm::cuda::kernels {

template <class Gain>
__global__ void find_energies(LandscapeView q, PacksView swarm, Span span) {
  const std::uint32_t* const words = swarm.words + std::int64_t{blockIdx.x} * q.n;
  Energy twice = span.first == 0 ? 0 : swarm.energies[thread_number()];
  for (std::int32_t i = span.first; i < span.last; ++i) {
    const Energy linear = static_cast<const Gain*>(q.linear)[i];
    twice += (linear + lane_field<Gain>(q, words, i)) & lane_mask<Energy>(words[i]);
  }
  // Each coupling was counted from both ends, which only the whole sum is sure to include.
  swarm.energies[thread_number()] = span.last == q.n ? twice / 2 : twice;
}

}  // namespace quboswarm::cuda::kernels
