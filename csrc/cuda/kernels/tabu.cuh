// Tabu search by single flips. A block for each particle, which has its own key. tabu_held keeps it
// in registers (held_particle.cuh), and tabu, for any size and width, in memory (particle.cuh).
//
// The pass that adds a row also finds each thread's best move. Shuffles and one barrier then pick
// the block's, while the first thread turns the ring.
#pragma once

#include "cuda/kernels/held_particle.cuh"
#include "cuda/kernels/particle.cuh"

namespace quboswarm::cuda::kernels {

inline constexpr std::int32_t kNoVariable = -1;

/// A Particle, with the moves of a HeldParticle.
template <class Gain>
class StoredParticle : public Particle<Gain> {
 public:
  using Particle<Gain>::Particle;

  __device__ void propose(std::int32_t from) {
    from_ = from;
    this->for_own_quads([&](int quad) { consider(quad, this->fields[quad]); });
  }

  __device__ Flip choose() {
    const Move<Gain> move = this->best_of(proposal_);
    return {move.gain, move.variable(from_), static_cast<std::int32_t>(move.sign())};
  }

  __device__ void flip(const Flip& flip, std::int32_t freed, std::int32_t from) {
    this->toggle(flip.variable, kOn | kTabu);
    if (freed != kNoVariable) this->toggle(freed, kTabu);
    from_ = from;
    proposal_ = {};
    this->add(flip.variable, flip.sign,
              [&](int quad, const Quad<Gain>& sums) { consider(quad, sums); });
  }

 private:
  __device__ void consider(int quad, const Quad<Gain>& sums) {
    const std::uint32_t word = this->flags[quad];
#pragma unroll
    for (int k = 0; k < 4; ++k) {
      const bool on = has_flag(word, k, kOn);
      if (!has_flag(word, k, kTabu))
        proposal_.consider(gain_of(sums.at[k], on), 4 * quad + k, on, from_);
    }
  }

  Move<Gain> proposal_;
  std::int32_t from_ = 0;
};

/// Has the block's threads fill `ring`: with nothing at a flight's start, and else from `kept`.
__device__ inline void load_ring(std::int32_t* ring, const std::int32_t* kept,
                                 const TabuSteps& steps) {
  for (std::int32_t k = threadIdx.x; k < steps.tenure; k += blockDim.x) {
    ring[k] = steps.first == 0 ? kNoVariable : kept[k];
  }
}

/// `memory` is the same particle, as the launch found it. `ring` needs no barrier yet.
template <class State, class Gain>
__device__ void search(State& particle, const Particle<Gain>& memory, std::int32_t n,
                       std::int32_t* ring, Energy& kept_best, const TabuSteps& steps) {
  auto head = static_cast<std::int32_t>(steps.first % steps.tenure);
  Energy best = steps.first == 0 ? kMaxGain<Energy> : kept_best;
  Energy energy = memory.energy();
  const auto keep_if_best = [&] {
    if (energy >= best) return;
    best = energy;
    particle.save();
  };

  const std::uint64_t key = random_key(steps.seed, blockIdx.x, 0);
  std::uint64_t bits = tabu_bits(key, steps.first);
  particle.propose(tie_start(bits, n));
  for (std::int64_t step = steps.first; step < steps.last && energy > steps.target; ++step) {
    // Who leaves the ring does not depend on who joins it, so that slot is filled in afterwards.
    std::int32_t& joins = ring[head];
    std::int32_t& freed = memory.exchange.freed[step & 1];
    if (threadIdx.x == 0) freed = exchange_tabu(ring, steps.tenure, head, kNoVariable, bits);
    bits = tabu_bits(key, step + 1);
    const Flip flip = particle.choose();
    if (threadIdx.x == 0) joins = flip.variable;

    // Nothing is saved on the way down.
    if (flip.gain >= 0) keep_if_best();
    energy += flip.gain;
    particle.flip(flip, freed, tie_start(bits, n));
  }
  keep_if_best();
  particle.store();
  if (threadIdx.x == 0) kept_best = best;
}

template <class Gain>
__global__ void __launch_bounds__(kBlock, kBlocksAtOnce<Gain>)
    tabu(LandscapeView q, ParticlesView swarm, TabuSteps steps) {
  StoredParticle<Gain> particle(q, swarm);
  std::int32_t* const ring = steps.rings + std::int64_t{blockIdx.x} * steps.tenure;
  load_ring(ring, ring, steps);
  search(particle, particle, q.n, ring, swarm.energies[blockIdx.x], steps);
}

template <class Weight, class Key>
__global__ void __launch_bounds__(kMostHoldingThreads)
    tabu_held(LandscapeView q, ParticlesView swarm, TabuSteps steps) {
  swarm.resident = false;
  const Particle<std::int32_t> memory(q, swarm);
  HeldParticle<Weight, Key> particle(q, swarm);
  std::int32_t* const kept = steps.rings + std::int64_t{blockIdx.x} * steps.tenure;
  auto* const ring = reinterpret_cast<std::int32_t*>(shared_memory<HeldExchange>() + 1);
  load_ring(ring, kept, steps);
  search(particle, memory, q.n, ring, swarm.energies[blockIdx.x], steps);
  __syncthreads();
  for (std::int32_t k = threadIdx.x; k < steps.tenure; k += blockDim.x) kept[k] = ring[k];
}

}  // namespace quboswarm::cuda::kernels
