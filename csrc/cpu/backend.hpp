#pragma once

#include <memory>

#include "flight/backend.hpp"
#include "prepare/landscape.hpp"
#include "simd/isa.hpp"

namespace quboswarm::cpu {

/// Flies one particle or one pack at a time, on the thread that calls it.
std::unique_ptr<FlightBackend> make_backend(const Landscape& landscape, Isa isa = chosen_isa());

}  // namespace quboswarm::cpu
