// The default search's movers in plain loops, one particle at a time. They share only the random
// numbers with the kernels.
#pragma once

#include <cstdint>
#include <span>

#include "flight/backend.hpp"

namespace quboswarm::bench {

/// Which random numbers a particle reads.
struct Seat {
  std::uint64_t key;
  /// A particle that flies alone is lane 0 of 1.
  std::int32_t lane = 0;
  std::int32_t lanes = 1;
  /// In which annealing visits the variables, if not in their own.
  std::span<const std::int32_t> order{};
};

/// The first best solution on the path.
Candidate reference_tabu(const Landscape& landscape, const Flight& flight, Seat seat);

Candidate reference_anneal(const Landscape& landscape, const Flight& flight, Seat seat);

/// One independent read, from `x`. Its thresholds are the kernels' own.
Bits reference_read(const Landscape& landscape, const Chains& chains, std::int64_t read,
                    const Bits& x);

/// It is chaotic, so this rounds as the kernels do: in float32, and with no fused multiply.
Candidate reference_bifurcation(const Landscape& landscape, const Flight& flight, Seat seat);

}  // namespace quboswarm::bench
