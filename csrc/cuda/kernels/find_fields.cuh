// Each particle's fields, exactly, from its flags. A block for each particle, and a thread for
// each quad of the span in turn, which it sums in registers.
#pragma once

#include "cuda/kernels/particle.cuh"

namespace quboswarm::cuda::kernels {

template <class Gain>
__global__ void find_fields(LandscapeView q, ParticlesView swarm, Span span) {
  const std::int64_t row = std::int64_t{blockIdx.x} * q.stride;
  const std::uint8_t* const flags = swarm.flags + row;
  for (int quad = span.first / 4 + threadIdx.x; quad < span.last / 4; quad += blockDim.x) {
    Quad<Gain> sums = static_cast<const Quad<Gain>*>(q.linear)[quad];
    if (q.starts == nullptr) {
      // Rows that are off are added times zero: with no branch, several loads are in flight.
#pragma unroll 4
      for (std::int32_t i = 0; i < q.n; ++i) add_row<Gain>(sums, q, i, quad, flags[i] & kOn);
    } else {
#pragma unroll
      for (int k = 0; k < 4; ++k) {
        const std::int32_t i = 4 * quad + k;
        if (i >= q.n) continue;
#pragma unroll 1
        for (std::int64_t e = q.starts[i]; e < q.starts[i + 1]; ++e) {
          const Edge<Gain> edge = static_cast<const Edge<Gain>*>(q.edges)[e];
          if ((flags[edge.column] & kOn) != 0) sums.at[k] += edge.weight;
        }
      }
    }
    static_cast<Quad<Gain>*>(swarm.fields)[row / 4 + quad] = sums;
  }
}

}  // namespace quboswarm::cuda::kernels
