// Simulated annealing, and at temperature zero the quench that ends a flight.
//
// anneal_pack, for sparse problems: a lane for each particle, and a block of one warp for each
// group; see pack.cuh. A vote gathers the lanes' new values of a variable into its word.
//
// anneal_one, for dense ones, where a lane would read all of Q in every sweep: a block for each
// particle; see particle.cuh. The threads try a window of one quad each at once. The first
// variable that is accepted flips, and those after it are tried again.
#pragma once

#include "cuda/kernels/pack.cuh"
#include "cuda/kernels/particle.cuh"

namespace quboswarm::cuda::kernels {

template <class Gain>
__global__ void __launch_bounds__(kWarp)
    anneal_pack(LandscapeView q, PacksView swarm, Sweeps sweeps) {
  std::uint32_t* const home = swarm.words + std::int64_t{blockIdx.x} * q.n;
  std::uint32_t* const words = swarm.resident ? shared_memory<std::uint32_t>() : home;
  const auto copy = [&](std::uint32_t* to, const std::uint32_t* from) {
    if (!swarm.resident) return;
    for (std::int32_t i = threadIdx.x; i < q.n; i += kWarp) to[i] = from[i];
    __syncwarp();
  };
  copy(words, home);

  const std::uint64_t key = pack_key(sweeps.seed, blockIdx.x);
  const float* const noise = sweeps.noise + first_pack_lane(blockIdx.x) + threadIdx.x;
  for (std::int64_t sweep = sweeps.first; sweep < sweeps.first + sweeps.count; ++sweep) {
    NoisePlaces places =
        sweeps.span.first == 0 ? NoisePlaces(key, sweep) : swarm.places[blockIdx.x];
    for (std::int32_t i = sweeps.span.first; i < sweeps.span.last; ++i) {
      const Gain threshold =
          anneal_threshold<Gain>(sweeps.temperature, __ldg(noise + places.next()));
      const std::uint32_t word = words[i];
      const Gain gain = flip_gain(lane_field<Gain>(q, words, i), lane_mask<Gain>(word));
      const std::uint32_t flips = __ballot_sync(kAllLanes, gain <= threshold);
      if (flips == 0) continue;
      if (threadIdx.x == 0) words[i] = word ^ flips;
      __syncwarp();
    }
    if (threadIdx.x == 0) swarm.places[blockIdx.x] = places;
  }
  copy(home, words);
}

/// Tries the variables of `span` that lie in one window, given this thread's quad of it.
template <class Gain>
__device__ void anneal_window(Particle<Gain>& particle, int quad, const Quad<Gain>& thresholds,
                              Span span) {
  for (;;) {
    Move<Gain> proposal;
    if (4 * quad < span.last) {
      const Quad<Gain> fields = particle.fields[quad];
#pragma unroll
      for (int k = 0; k < 4; ++k) {
        const std::int32_t i = 4 * quad + k;
        const bool on = has_flag(particle.flags[quad], k, kOn);
        if (i >= span.first && i < span.last && gain_of(fields.at[k], on) <= thresholds.at[k]) {
          proposal.consider(0, i, on, 0);
        }
      }
    }
    const Move<Gain> move = particle.best_of(proposal);
    if (move.order == Move<Gain>::kNone) return;
    const std::int32_t i = move.variable(0);
    particle.toggle(i, kOn);
    particle.add(i, move.sign(), [](int, const Quad<Gain>&) {});
    span.first = i + 1;
  }
}

template <class Gain>
__global__ void __launch_bounds__(kBlock, kBlocksAtOnce<Gain>)
    anneal_one(LandscapeView q, ParticlesView swarm, Sweeps sweeps) {
  Particle<Gain> particle(q, swarm);
  const std::uint64_t key = random_key(sweeps.seed, blockIdx.x, 0);
  const int threads = static_cast<int>(blockDim.x);
  for (std::int64_t sweep = sweeps.first; sweep < sweeps.first + sweeps.count; ++sweep) {
    // Each run of kPackLanes variables has one place in the table.
    NoisePlaces places(key, sweep);
    std::uint32_t place = 0;
    std::int32_t drawn = 0;
    for (int window = sweeps.span.first / 4 & -threads; 4 * window < sweeps.span.last;
         window += threads) {
      const int quad = window + static_cast<int>(threadIdx.x);
      for (; drawn <= 4 * quad / kPackLanes; ++drawn) place = places.next();
      const float* const noise = sweeps.noise + place + 4 * quad % kPackLanes;
      Quad<Gain> thresholds;
#pragma unroll
      for (int k = 0; k < 4; ++k) {
        thresholds.at[k] = anneal_threshold<Gain>(sweeps.temperature, __ldg(noise + k));
      }
      anneal_window(particle, quad, thresholds, sweeps.span);
    }
  }
  const Energy energy = particle.energy();
  particle.save();
  particle.store();
  if (threadIdx.x == 0) swarm.energies[blockIdx.x] = energy;
}

}  // namespace quboswarm::cuda::kernels
