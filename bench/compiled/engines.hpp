#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/mopso_backend.hpp"
#include "core/mover_backend.hpp"
#include "core/relaxation.hpp"
#include "cpu/kernels.hpp"
#include "cuda/backend.hpp"

namespace quboswarm::bench {

/// One instruction set of this CPU, or one GPU.
struct Engine {
  std::string name;
  const cpu::Kernels* kernels;  ///< Null for a GPU.
  int gpu;

  [[nodiscard]] std::unique_ptr<MopsoBackend> make_mopso(SwarmShape shape, const Relaxation& q,
                                                         int threads, Stop& stop) const;
  [[nodiscard]] std::unique_ptr<MoverBackend> make_movers(
      const Landscape& landscape, Stop& stop, const cuda::MoverLimits& limits = {}) const;
};

/// All that can run here, the GPUs last.
std::vector<Engine> engines();

}  // namespace quboswarm::bench
