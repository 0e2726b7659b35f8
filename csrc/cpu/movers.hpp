#pragma once

#include <memory>

#include "core/landscape.hpp"
#include "core/mover_backend.hpp"
#include "cpu/kernels.hpp"

namespace quboswarm::cpu {

/// Flies one particle or one pack at a time, on the thread that calls it.
std::unique_ptr<MoverBackend> make_movers(const Landscape& landscape, const Kernels& kernels);

}  // namespace quboswarm::cpu
