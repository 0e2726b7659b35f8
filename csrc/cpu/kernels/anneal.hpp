// Simulated annealing, for one particle on dense rows or a pack on sparse ones. particle.hpp and
// pack.hpp say how lanes map to data.
#pragma once

#include "cpu/kernels/pack.hpp"
#include "cpu/kernels/particle.hpp"

namespace quboswarm::cpu::QS_ISA {

template <template <class, class> class State, class Weight, class Gain>
QS_SHARED Effort anneal(const Job<Weight, Gain>& job) {
  State<Weight, Gain> state(job);
  if (!state.place_at_start()) return {.has_answer = false};
  const float* const noise = anneal_noise();
  Gain* const thresholds = job.table;
  const std::int64_t sweeps = job.flight.steps;
  std::int64_t sweep = 0;
  for (std::int32_t stage = 0; stage < job.stages; ++stage) {
    const float temperature = job.temperatures[stage];
    for (std::int32_t k = 0; k < kNoiseSize; ++k) {
      thresholds[k] = anneal_threshold<Gain>(temperature, noise[k]);
    }
    for (const auto end = first_sweep(stage + 1, job.stages, sweeps); sweep < end; ++sweep) {
      NoisePlaces places(job.key, sweep);
      if (!state.sweep([&] { return thresholds + places.next(); }))
        return {sweep, state.flips, false};
    }
  }
  return state.quench(sweeps);
}

template <class Weight, class Gain>
Effort anneal_one(const Job<Weight, Gain>& job) {
  return anneal<Particle>(job);
}

template <class Weight, class Gain>
Effort anneal_pack(const Job<Weight, Gain>& job) {
  return anneal<Pack>(job);
}

}  // namespace quboswarm::cpu::QS_ISA
