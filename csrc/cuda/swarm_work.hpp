#pragma once

#include "cuda/swarm_layout.hpp"

namespace quboswarm::cuda {

/// The nominal time that a GPU's whole swarm takes for each thing that it does.
struct SwarmWork {
  static constexpr Work kLaunch = 5e3;

  explicit SwarmWork(const SwarmLayout& layout);

  [[nodiscard]] Work step(Kernel kernel) const;

  Work flip;
  /// A sweep of particles that have a block each, and of annealing, which may be by packs.
  Work particle_sweep;
  Work sweep;
  /// For one quad on each thread.
  Work fields;
  Work bifurcation;
  /// Choosing, gathering and copying, and then unpacking each answer on the host.
  Work harvest;
  Work answer;
};

}  // namespace quboswarm::cuda
