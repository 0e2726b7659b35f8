// One step of discrete simulated bifurcation, in which all variables move at once. Each particle
// has its own key.
//
// bifurcate_one, for dense problems, follows cuBLAS's product: a thread for each quad of each
// particle adds the linear terms, moves, and writes the signs as the next product's input.
//
// bifurcate_pack, for sparse ones, takes the product too: a warp for each variable of each group,
// and a lane for each particle; see pack.cuh. A vote gathers the new signs into a word.
#pragma once

#include "cuda/kernels/pack.cuh"
#include "cuda/kernels/particle.cuh"

namespace quboswarm::cuda::kernels {

__device__ inline Motion first_motion(std::uint64_t key, std::int32_t i) {
  return {bifurcation_start<float>(key, 2U * i), bifurcation_start<float>(key, 2U * i + 1)};
}

/// `Sum` is what the product holds.
template <class Gain, class Sum>
__global__ void bifurcate_one(LandscapeView q, ParticlesView swarm, BifurcationStep step,
                              ProductView product) {
  const int quad = static_cast<int>(thread_number());
  if (quad >= q.stride / 4) return;
  const std::int64_t at = std::int64_t{blockIdx.y} * (q.stride / 4) + quad;
  Quad<Motion>& home = reinterpret_cast<Quad<Motion>*>(step.motions)[at];
  Quad<Motion> motions{};
  if (step.starting) {
    const std::uint64_t key = random_key(step.seed, blockIdx.y, 0);
#pragma unroll
    for (int k = 0; k < 4; ++k) {
      // The padding has no force, so it stays at zero.
      if (4 * quad + k < q.n) motions.at[k] = first_motion(key, 4 * quad + k);
    }
  } else {
    motions = home;
    const Quad<Sum> sums = static_cast<const Quad<Sum>*>(product.y)[at];
    const Quad<Gain> linear = static_cast<const Quad<Gain>*>(q.linear)[quad];
    const Quad<float> force = reinterpret_cast<const Quad<float>*>(q.force)[quad];
#pragma unroll
    for (int k = 0; k < 4; ++k) {
      const auto field = static_cast<float>(static_cast<Sum>(linear.at[k]) + sums.at[k]);
      quboswarm::bifurcate(motions.at[k].position, motions.at[k].momentum, field * force.at[k],
                           step.spring, step.dt);
    }
  }
  home = motions;
  Quad<std::uint8_t> flags;
  Quad<float> x;
#pragma unroll
  for (int k = 0; k < 4; ++k) x.at[k] = flags.at[k] = motions.at[k].position > 0 ? kOn : 0;
  reinterpret_cast<Quad<std::uint8_t>*>(swarm.flags)[at] = flags;
  if (product.x != nullptr) reinterpret_cast<Quad<float>*>(product.x)[at] = x;
}

template <class Gain>
__global__ void bifurcate_pack(LandscapeView q, PacksView swarm, BifurcationStep step,
                               const std::uint32_t* before) {
  const auto i = static_cast<std::int32_t>(thread_number() / kWarp);
  if (i >= q.n) return;
  const unsigned lane = threadIdx.x % kWarp;
  const std::int64_t row = std::int64_t{blockIdx.y} * q.n;
  Motion& home = step.motions[(row + i) * kWarp + lane];
  Motion motion;
  if (step.starting) {
    motion = first_motion(random_key(step.seed, blockIdx.y * kWarp + lane, 0), i);
  } else {
    motion = home;
    const auto field = static_cast<float>(lane_field<Gain>(q, before + row, i));
    quboswarm::bifurcate(motion.position, motion.momentum, field * q.force[i], step.spring,
                         step.dt);
  }
  home = motion;
  const std::uint32_t word = __ballot_sync(kAllLanes, motion.position > 0);
  if (lane == 0) swarm.words[row + i] = word;
}

}  // namespace quboswarm::cuda::kernels
