// Particles on a sparse problem, with a lane for each. A warp's 32 particles are a group, and
// their values of one variable are the bits of a word. So every load of an edge or a word is one
// broadcast, and one pass over a variable's edges gives its field in all 32.
#pragma once

#include "cuda/launch.cuh"
#include "cuda/mover_kernels.hpp"

namespace quboswarm::cuda::kernels {

static_assert(kGroupLanes == kWarp);

/// This lane's bit of a word, copied to all bits of a gain.
template <class Gain>
__device__ Gain lane_mask(std::uint32_t word) {
  return -static_cast<Gain>(word >> threadIdx.x % kWarp & 1);
}

template <class Gain>
__device__ Gain lane_field(const LandscapeView& q, const std::uint32_t* words, std::int32_t i) {
  Gain field = static_cast<const Gain*>(q.linear)[i];
  const std::int64_t end = q.starts[i + 1];
#pragma unroll 4
  for (std::int64_t e = q.starts[i]; e < end; ++e) {
    const Edge<Gain> edge = static_cast<const Edge<Gain>*>(q.edges)[e];
    field += edge.weight & lane_mask<Gain>(words[edge.column]);
  }
  return field;
}

__device__ inline std::uint64_t pack_key(std::uint64_t seed, std::int64_t group) {
  return random_key(seed, group * kGroupLanes / kPackLanes, 0);
}

/// The lane of its pack at which a group begins.
__device__ inline int first_pack_lane(std::int64_t group) {
  return static_cast<int>(group * kGroupLanes % kPackLanes);
}

}  // namespace quboswarm::cuda::kernels
