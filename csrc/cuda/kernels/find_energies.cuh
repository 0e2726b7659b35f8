// The energies of packs; see pack.cuh. Each warp sums its variables' terms, and adds that in.
#pragma once

#include "cuda/kernels/pack.cuh"

namespace quboswarm::cuda::kernels {

template <class Gain>
__global__ void __launch_bounds__(kMostPackThreads)
    find_energies(LandscapeView q, PacksView swarm, Span span) {
  const std::uint32_t* const words = swarm.words + std::int64_t{blockIdx.x} * q.n;
  Energy sum = 0;
  for_own_visits(swarm, span, [&](const Visit& visit) {
    // A coupling counts at its later end.
    const Energy terms = lane_field<Gain>(q, words, visit, visit.variable);
    sum += terms & lane_mask<Energy>(words[visit.variable]);
  });
  Energy* const energy = swarm.energies + std::int64_t{blockIdx.x} * kWarp + threadIdx.x % kWarp;
  atomicAdd(reinterpret_cast<unsigned long long*>(energy), static_cast<unsigned long long>(sum));
}

}  // namespace quboswarm::cuda::kernels
