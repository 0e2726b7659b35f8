#pragma once

#include <memory>

#include "core/mover_backend.hpp"
#include "cpu/kernels.hpp"

namespace quboswarm::cpu {

/// Flies Mover::feasible on the calling thread, and leaves the other movers to `others`, which
/// may be on any device. A step is one proposal for each variable.
std::unique_ptr<MoverBackend> with_feasible(std::unique_ptr<MoverBackend> others,
                                            const Landscape& landscape, const Kernels& kernels);

}  // namespace quboswarm::cpu
