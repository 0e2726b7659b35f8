// Particles on a sparse problem, with a lane for each. 32 particles are a group, and their values
// of one variable are the bits of a word. A block has one group, and each of its warps another of
// the variables. So every load of an edge or a word is one broadcast, and one pass over a
// variable's edges gives its field in all 32.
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

/// The variable's field in this lane's particle, from the variables before `end`.
template <class Gain>
__device__ Gain lane_field(const LandscapeView& q, const std::uint32_t* words, const Visit& visit,
                           std::int32_t end = kMaxGain<std::int32_t>) {
  auto field = static_cast<Gain>(visit.linear);
  const Edge<Gain>* const edges = static_cast<const Edge<Gain>*>(q.edges) + visit.first_edge;
  const std::uint32_t own_bit = 1U << threadIdx.x % kWarp;
#pragma unroll 4
  for (std::int32_t k = 0; k < visit.degree; ++k) {
    const Edge<Gain> edge = edges[k];
    const bool counts = end == kMaxGain<std::int32_t> || edge.column < end;
    if ((words[edge.column] & own_bit) != 0 && counts) field += edge.weight;
  }
  return field;
}

/// Calls work(visit) for this warp's share of the visits in `span`.
template <class Work>
__device__ void for_own_visits(const PacksView& swarm, Span span, Work work) {
  const auto warps = static_cast<std::int32_t>(blockDim.x / kWarp);
#pragma unroll 1
  for (std::int32_t at = span.first + threadIdx.x / kWarp; at < span.last; at += warps) {
    const Visit visit = swarm.visits[at];
    work(visit);
  }
}

__device__ inline std::uint64_t pack_key(std::uint64_t seed, std::int64_t group) {
  return random_key(seed, group * kGroupLanes / kPackLanes, 0);
}

/// The lane of its pack at which a group begins.
__device__ inline int first_pack_lane(std::int64_t group) {
  return static_cast<int>(group * kGroupLanes % kPackLanes);
}

}  // namespace quboswarm::cuda::kernels
