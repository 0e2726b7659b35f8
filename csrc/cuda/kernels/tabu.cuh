// Tabu search by single flips. A block for each particle; see particle.cuh.
//
// The pass that adds a row also finds each thread's best move. Shuffles and one barrier then pick
// the block's, while the first thread turns the ring. Each particle has its own key.
#pragma once

#include "cuda/kernels/particle.cuh"

namespace quboswarm::cuda::kernels {

template <class Gain>
__global__ void __launch_bounds__(kBlock, kBlocksAtOnce<Gain>)
    tabu(LandscapeView q, ParticlesView swarm, TabuSteps steps) {
  constexpr std::int32_t kNoVariable = -1;
  Particle<Gain> particle(q, swarm);
  std::int32_t* const ring = steps.rings + std::int64_t{blockIdx.x} * steps.tenure;
  auto head = static_cast<std::int32_t>(steps.first % steps.tenure);
  Energy best = kMaxGain<Energy>;
  if (steps.first == 0) {
    for (std::int32_t k = threadIdx.x; k < steps.tenure; k += blockDim.x) ring[k] = kNoVariable;
  } else {
    best = swarm.energies[blockIdx.x];
  }
  Energy energy = particle.energy();
  const auto keep_if_best = [&] {
    if (energy >= best) return;
    best = energy;
    particle.save();
  };

  const std::uint64_t key = random_key(steps.seed, blockIdx.x, 0);
  std::uint64_t bits = tabu_bits(key, steps.first);
  std::int32_t from = tie_start(bits, q.n);
  Move<Gain> proposal;
  const auto propose = [&](int quad, const Quad<Gain>& fields) {
    const std::uint32_t flags = particle.flags[quad];
#pragma unroll
    for (int k = 0; k < 4; ++k) {
      const bool on = has_flag(flags, k, kOn);
      if (!has_flag(flags, k, kTabu))
        proposal.consider(gain_of(fields.at[k], on), 4 * quad + k, on, from);
    }
  };
  particle.for_own_quads([&](int quad) { propose(quad, particle.fields[quad]); });

  for (std::int64_t step = steps.first; step < steps.last && energy > steps.target; ++step) {
    // Who leaves the ring does not depend on who joins it, so that slot is filled in afterwards.
    std::int32_t& joins = ring[head];
    std::int32_t& freed = particle.exchange.freed[step & 1];
    if (threadIdx.x == 0) freed = exchange_tabu(ring, steps.tenure, head, kNoVariable, bits);
    const Move<Gain> move = particle.best_of(proposal);
    const std::int32_t i = move.variable(from);
    if (threadIdx.x == 0) joins = i;

    // Nothing is saved on the way down.
    if (move.gain >= 0) keep_if_best();
    energy += move.gain;
    particle.toggle(i, kOn | kTabu);
    if (freed != kNoVariable) particle.toggle(freed, kTabu);
    bits = tabu_bits(key, step + 1);
    from = tie_start(bits, q.n);
    proposal = {};
    particle.add(i, move.sign(), propose);
  }
  keep_if_best();
  particle.store();
  if (threadIdx.x == 0) swarm.energies[blockIdx.x] = best;
}

}  // namespace quboswarm::cuda::kernels
