// What the default search's vector kernels are given. See simd/isa.hpp for their rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <tuple>

#include "base/memory.hpp"
#include "flight/chains.hpp"
#include "flight/flight.hpp"
#include "simd/isa.hpp"

namespace quboswarm::cpu {

/// A pack fills one line for each variable, so its answers do not depend on the instruction set.
template <class Gain>
inline constexpr std::int32_t kPackSize = kLineBytes / sizeof(Gain);

/// Sparse tabu keeps the least gain of each block of variables.
QS_SHARED std::int32_t tabu_block_shift(std::int32_t n) {
  std::int32_t shift = 6;
  while ((std::int64_t{16} << (2 * shift)) < n) ++shift;
  return shift;
}

/// A flight and its problem, as plain pointers.
template <class Weight, class Gain>
struct Job {
  std::int32_t n;
  std::size_t stride;  ///< n, padded to whole lines of Gain
  const Gain* linear;
  const Weight* rows;
  const std::int64_t* starts;
  const std::int32_t* columns;
  const Gain* weights;

  const Flight& flight;
  std::uint64_t key;
  const std::uint8_t* start;
  const float* temperatures;
  std::int32_t stages;
  Halt& halt;

  /// Three arrays of `stride` gains and a line, or for a pack, a line for each variable.
  Gain* gains;
  /// Annealing's thresholds, or sparse tabu's block minima.
  Gain* table;
  /// Tabu's ring, and then its log of `stride` flips.
  std::int32_t* indices;

  /// The answer of one particle, or of a pack: for each variable, a bit for each lane.
  std::uint8_t* x;
  std::uint64_t* lanes;
  Energy* energies;
};

/// What a kernel did, for counting work.
struct Effort {
  std::int64_t steps = 0;
  std::int64_t flips = 0;
  bool has_answer = true;
};

template <class Weight, class Gain>
struct MoverKernels {
  using Run = Effort (*)(const Job<Weight, Gain>&);
  Run tabu_dense;
  Run tabu_sparse;
  /// One particle on dense rows, or a pack on sparse ones.
  Run anneal_one;
  Run anneal_pack;
  /// Independent reads, in the job's `x` or `lanes`. False if halted.
  using Sample = bool (*)(const Job<Weight, Gain>&, const Chains&, std::int64_t first_read);
  Sample sample_one;
  Sample sample_pack;
};

using AllMoverKernels = ForArithmetics<std::tuple, MoverKernels>;

template <class Weight, class Gain>
const MoverKernels<Weight, Gain>& mover_kernels(Isa isa) {
  return std::get<MoverKernels<Weight, Gain>>(kernels_for<AllMoverKernels>(isa));
}

}  // namespace quboswarm::cpu
