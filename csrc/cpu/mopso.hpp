#pragma once

#include <memory>

#include "core/mopso_backend.hpp"
#include "core/stop.hpp"
#include "cpu/evaluation.hpp"
#include "cpu/kernels.hpp"

namespace quboswarm::cpu {

/// The CPU twin of the paper's swarm. It holds three arrays of n x particles floats.
std::unique_ptr<MopsoBackend> make_mopso(SwarmShape shape, Evaluation evaluation,
                                         const Kernels& kernels, int threads, Stop& stop);

}  // namespace quboswarm::cpu
