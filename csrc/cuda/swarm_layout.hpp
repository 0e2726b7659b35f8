// How many particles a GPU moves on a problem, and where they are kept. All of it follows from the
// problem, the build and the model of GPU, so that a seed repeats.
#pragma once

#include <cstdint>

#include "cuda/backend.hpp"
#include "cuda/mover_kernels.hpp"
#include "prepare/colouring.hpp"

namespace quboswarm::cuda {

struct SwarmLayout {
  /// On the current device. May throw Interrupted.
  SwarmLayout(const Landscape& landscape, const MoverLimits& limits, Stop& stop);

  [[nodiscard]] bool packed() const { return colouring != nullptr; }
  [[nodiscard]] std::int32_t count(Kernel kernel) const;
  [[nodiscard]] double coefficient_bytes() const;
  [[nodiscard]] double swarm_bytes() const;

  const Landscape& landscape;
  /// Null unless annealing moves packs.
  const Colouring* colouring;
  std::int32_t multiprocessors;
  /// These have their sizes, and no pointers.
  LandscapeView q;
  ParticlesView particles{};
  PacksView packs{};
  /// The last group may be only part full.
  std::int32_t lanes = 0;
};

}  // namespace quboswarm::cuda
