// Tabu search by single flips, for one particle. A lane for each variable.
//
// A variable's rank is its gain, or the highest value while it is tabu. On dense rows, the pass
// that adds a row also finds the least rank. On sparse ones, each block keeps its least.
#pragma once

#include "cpu/kernels/particle.hpp"

namespace quboswarm::cpu::QS_ISA {

/// The first place from `j` on whose value is `wanted`, or `end`.
template <class Gain, class Values>
QS_SHARED std::size_t find_equal(std::size_t j, std::size_t end, Gain wanted, Values values) {
  for (; j < end; j += kLanes<Gain>) {
    const std::uint64_t equal = byte_bits(values(j) == wanted);
    if (equal != 0) return j + first_lane<Gain>(equal);
  }
  return end;
}

template <class Gain, class Values>
QS_SHARED Gain least_of(std::size_t j, std::size_t end, Values values) {
  auto least = splat(kMaxGain<Gain>);
#pragma GCC unroll 2
  for (; j < end; j += kLanes<Gain>) least = lesser(least, values(j));
  return least_lane<Gain>(least);
}

template <class WeightType, class GainType>
struct Ranks : Particle<WeightType, GainType> {
  using Weight = WeightType;
  using Gain = GainType;
  static constexpr Gain kFree = -kMaxGain<Gain>;
  static constexpr Gain kTabu = kMaxGain<Gain>;

  explicit Ranks(const Job<Weight, Gain>& job)
      : Particle<Weight, Gain>(job), floor(job.gains + 2 * job.stride) {
    std::size_t i = 0;
    for (const std::size_t n = job.n; i < n; ++i) floor[i] = kFree;
    for (; i < this->stride; ++i) floor[i] = kTabu;
  }

  [[nodiscard]] QS_SHARED auto ranks() const {
    return [this](std::size_t j) { return greater(this->gains(j), load(floor + j)); };
  }

  /// The entry after the padding stands for no variable.
  Gain* const floor;
  Gain least = 0;
};

template <class Weight, class Gain>
struct DenseMoves : Ranks<Weight, Gain> {
  using Ranks<Weight, Gain>::Ranks;

  void prepare() { this->least = least_of<Gain>(0, this->stride, this->ranks()); }

  [[nodiscard]] QS_SHARED std::int32_t pick(std::size_t from) const {
    const std::size_t end = this->stride;
    // Wrapping without a branch leaves this loop one exit to mispredict.
    for (std::size_t j = from;; j = j + kLanes<Gain> == end ? 0 : j + kLanes<Gain>) {
      const auto ranks = this->ranks()(j);
      if (!any_equal<Gain>(ranks, splat(this->least))) continue;
      return static_cast<std::int32_t>(j + first_lane<Gain>(byte_bits(ranks == this->least)));
    }
  }

  /// Returns the lines touched.
  QS_SHARED std::size_t step(std::int32_t i, std::int32_t freed) {
    const Weight* const row = this->job.rows + i * this->stride;
    const auto direction = splat(this->turn(i));
    this->floor[i] = this->kTabu;
    this->floor[freed] = this->kFree;
    this->least = least_of<Gain>(0, this->stride, [&](std::size_t j) {
      const auto fields = load(this->field + j) + signed_weights<Weight, Gain>(row + j, direction);
      store(this->field + j, fields);
      return greater(times_sign<Gain>(fields, load(this->sign + j)), load(this->floor + j));
    });
    return this->lines();
  }
};

template <class Weight, class Gain>
struct SparseMoves : Ranks<Weight, Gain> {
  explicit SparseMoves(const Job<Weight, Gain>& job)
      : Ranks<Weight, Gain>(job),
        shift(tabu_block_shift(job.n)),
        blocks(((job.n - 1) >> shift) + 1),
        padded_blocks(round_up<std::size_t>(blocks, kLanes<Gain>)),
        minima(job.table) {}

  void prepare() {
    for (std::size_t b = 0; b < padded_blocks; ++b) minima[b] = this->kTabu;
    for (std::size_t b = 0; b < blocks; ++b) rescan(b);
    this->least = least_of<Gain>(0, padded_blocks, block_minima());
  }

  [[nodiscard]] QS_SHARED std::int32_t pick(std::size_t from) const {
    std::size_t block = from >> shift;
    for (;; from = block << shift) {
      if (minima[block] == this->least) {
        const std::size_t found = find_equal(from, end_of(block), this->least, this->ranks());
        if (found < end_of(block)) return static_cast<std::int32_t>(found);
      }
      block = find_equal(block + 1, blocks, this->least, block_minima());
      if (block >= blocks) block = find_equal(0, blocks, this->least, block_minima());
    }
  }

  /// Returns the lines touched.
  QS_SHARED std::size_t step(std::int32_t i, std::int32_t freed) {
    this->floor[i] = this->kTabu;
    this->floor[freed] = this->kFree;
    this->flip_sparse(i, [&](std::int32_t j) { rescan(j >> shift); });
    rescan(i >> shift);
    if (freed < this->job.n) rescan(freed >> shift);
    this->least = least_of<Gain>(0, padded_blocks, block_minima());
    return 8 * this->degree(i) + blocks / kPackSize<Gain>;
  }

  [[nodiscard]] QS_SHARED std::size_t end_of(std::size_t block) const {
    return lesser((block + 1) << shift, this->stride);
  }
  [[nodiscard]] QS_SHARED auto block_minima() const {
    return [this](std::size_t b) { return load(minima + b); };
  }
  QS_SHARED void rescan(std::size_t block) {
    minima[block] = least_of<Gain>(block << shift, end_of(block), this->ranks());
  }

  const std::int32_t shift;
  const std::size_t blocks;
  const std::size_t padded_blocks;
  Gain* const minima;
};

template <class Moves>
Effort tabu(const Job<typename Moves::Weight, typename Moves::Gain>& job) {
  Moves moves(job);
  if (!moves.place_at_start()) return {.has_answer = false};
  moves.prepare();
  moves.save();
  const std::int32_t n = job.n;
  const std::int32_t tenure = job.flight.tenure;
  std::int32_t* const ring = job.indices;
  for (std::int32_t k = 0; k < tenure; ++k) ring[k] = static_cast<std::int32_t>(job.stride);
  std::int32_t head = 0;

  // The saved best is brought up to date from a log of flips, unless a full copy is cheaper.
  std::int32_t* const log = ring + tenure;
  const std::int64_t log_size = n / 32;
  std::int64_t logged = 0;
  Energy best = moves.energy;
  const auto keep_if_best = [&] {
    if (moves.energy >= best) return;
    best = *job.energies = moves.energy;
    if (logged > log_size) {
      moves.save();
    } else {
      for (std::int64_t k = 0; k < logged; ++k) job.x[log[k]] ^= 1;
    }
    logged = 0;
  };

  const std::uint64_t key = job.key;
  const std::int64_t steps = job.flight.steps;
  const Energy target = job.flight.target;
  std::int64_t step = 0;
  while (step < steps && moves.energy > target) {
    // Nothing is saved on the way down.
    if (moves.energy < best && moves.least >= 0) keep_if_best();
    const std::uint64_t bits = tabu_bits(key, step++);
    const std::int32_t i = moves.pick(tie_start(bits, n));
    log[lesser(logged++, log_size)] = i;
    if (moves.pace.halted(moves.step(i, exchange_tabu(ring, tenure, head, i, bits)))) break;
  }
  keep_if_best();
  return {step, moves.flips - step};
}

}  // namespace quboswarm::cpu::QS_ISA
