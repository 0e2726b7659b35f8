#pragma once

#include "flight/backend.hpp"
#include "simd/isa.hpp"

namespace quboswarm::cpu {

/// Flies one particle, and returns the signs at which it ends, with no energy.
Landing bifurcate(const Landscape& landscape, const Flight& flight, Isa isa, Halt& halt);

/// An estimate, for one step.
Work bifurcation_work(const Landscape& landscape);

}  // namespace quboswarm::cpu
