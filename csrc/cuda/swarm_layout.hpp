// How many particles a GPU moves on a problem, where they are kept, and what their work counts as.
// All of it follows from the problem and the model of GPU, so that a seed repeats.
#pragma once

#include <cstddef>
#include <cstdint>

#include "cuda/backend.hpp"
#include "flight/backend.hpp"

namespace quboswarm::cuda {

struct SwarmLayout {
  /// cuBLAS is given particles and variables in multiples of this.
  static constexpr std::int32_t kProductTile = 16;
  static constexpr Work kLaunchWork = 5e3;

  SwarmLayout(int gpu, const Landscape& landscape, const MoverLimits& limits);

  [[nodiscard]] std::int32_t count(Kernel kernel) const;
  /// The rows of dense bifurcation's product.
  [[nodiscard]] std::int32_t padded_particles() const;
  [[nodiscard]] double coefficient_bytes() const;
  [[nodiscard]] double swarm_bytes() const;

  // The nominal time that the whole swarm takes.
  [[nodiscard]] Work flip_work() const;
  /// For the first `variables` of a sweep.
  [[nodiscard]] Work sweep_work(std::int32_t variables) const;
  /// For one quad on each thread.
  [[nodiscard]] Work fields_work() const;
  [[nodiscard]] Work bifurcation_work(bool int8_product) const;

  const Landscape& landscape;
  std::int32_t stride;
  std::size_t weight_bytes;
  /// Whether gains need 64 bits.
  bool wide;
  /// Whether annealing and bifurcation move packs.
  bool packed;
  std::int32_t multiprocessors;

  // Of particles with a block each.
  std::int32_t threads;
  std::int32_t particles;
  bool particles_resident;

  // Of particles with a lane each.
  std::int32_t lanes;
  std::int32_t bifurcation_lanes;
  bool packs_resident;
};

}  // namespace quboswarm::cuda
