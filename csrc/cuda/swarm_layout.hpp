// How many particles a GPU moves on a problem, where they are kept, and what their work counts as.
// All of it follows from the problem and the model of GPU, so that a seed repeats.
#pragma once

#include <cstddef>
#include <cstdint>

#include "cuda/backend.hpp"
#include "flight/backend.hpp"

namespace quboswarm::cuda {

struct SwarmLayout {
  static constexpr Work kLaunchWork = 5e3;

  SwarmLayout(int gpu, const Landscape& landscape, const MoverLimits& limits);

  [[nodiscard]] std::int32_t count(Kernel kernel) const;
  [[nodiscard]] double coefficient_bytes() const;
  [[nodiscard]] double swarm_bytes() const;

  // The nominal time that the whole swarm takes.
  [[nodiscard]] Work flip_work() const;
  /// For the first `variables` of a sweep, by packs or by particles with a block each.
  [[nodiscard]] Work sweep_work(std::int32_t variables, bool by_packs) const;
  /// For one quad on each thread.
  [[nodiscard]] Work fields_work() const;
  [[nodiscard]] Work bifurcation_work() const;

  const Landscape& landscape;
  std::int32_t stride;
  std::size_t weight_bytes;
  /// Whether gains need 64 bits.
  bool wide;
  /// Whether annealing moves packs.
  bool packed;
  std::int32_t multiprocessors;

  // Of particles with a block each.
  std::int32_t threads;
  std::int32_t particles;
  bool particles_resident;

  // Of particles with a lane each.
  std::int32_t lanes;
  bool packs_resident;
};

}  // namespace quboswarm::cuda
