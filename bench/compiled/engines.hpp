#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cuda/backend.hpp"
#include "flight/backend.hpp"
#include "mopso/backend.hpp"
#include "mopso/relaxation.hpp"
#include "simd/isa.hpp"

namespace quboswarm::bench {

/// One instruction set of this CPU, or one GPU.
struct Engine {
  std::string name;
  std::optional<cpu::Isa> isa;  ///< None for a GPU.
  int gpu;

  [[nodiscard]] std::unique_ptr<MopsoBackend> make_mopso(SwarmShape shape, const Relaxation& q,
                                                         int threads, Stop& stop) const;
  [[nodiscard]] std::unique_ptr<FlightBackend> make_backend(
      const Landscape& landscape, Stop& stop, const cuda::MoverLimits& limits = {}) const;
};

/// All that can run here, the GPUs last.
std::vector<Engine> engines();

}  // namespace quboswarm::bench
