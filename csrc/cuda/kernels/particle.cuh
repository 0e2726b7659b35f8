// One particle that keeps all its fields, on a block of up to 256 threads. Thread t owns quads t,
// t + threads, ... of four variables, so the block reads rows and fields as vectors side by side,
// and a dense flip needs no barrier. The state is copied to shared memory if it fits there.
#pragma once

#include "cuda/launch.cuh"
#include "cuda/mover_kernels.hpp"

namespace quboswarm::cuda::kernels {

// A variable's flags are a byte, and a quad's a word.
inline constexpr std::uint32_t kOn = 1;
inline constexpr std::uint32_t kSaved = 2;  ///< Its value in the particle's answer.
inline constexpr std::uint32_t kTabu = 4;
inline constexpr std::uint32_t kEachByte = 0x01010101;

/// For launch bounds. Four blocks allow 64 registers a thread, which 64-bit gains would overflow.
template <class Gain>
inline constexpr int kBlocksAtOnce = sizeof(Gain) == 4 ? 4 : 2;

template <class T>
struct alignas(lesser<std::size_t>(4 * sizeof(T), 16)) Quad {
  T at[4];
};

__device__ inline bool has_flag(std::uint32_t word, int k, std::uint32_t flag) {
  return (word >> (8 * k) & flag) != 0;
}

template <class Gain>
__device__ Gain gain_of(Gain field, bool on) {
  return flip_gain<Gain>(field, -static_cast<Gain>(on));
}

template <class Weight, class Gain>
__device__ void add_weights(Quad<Gain>& fields, const void* rows, std::int64_t quad, Gain sign) {
  const Quad<Weight> weights = static_cast<const Quad<Weight>*>(rows)[quad];
#pragma unroll
  for (int k = 0; k < 4; ++k) fields.at[k] += sign * weights.at[k];
}

/// Adds `sign` times a quad of row i. The whole grid takes the same branch, which spares a copy of
/// every kernel for each width.
template <class Gain>
__device__ void add_row(Quad<Gain>& fields, const LandscapeView& q, std::int32_t i, int quad,
                        Gain sign) {
  const std::int64_t at = std::int64_t{i} * (q.stride / 4) + quad;
  if (sizeof(Gain) == 8 || q.weight_bytes == 4) {
    add_weights<Gain>(fields, q.rows, at, sign);
  } else if (q.weight_bytes == 2) {
    add_weights<std::int16_t>(fields, q.rows, at, sign);
  } else {
    add_weights<std::int8_t>(fields, q.rows, at, sign);
  }
}

/// A flip that a thread proposes. The least gain wins, and then the first variable going round
/// from a place that all threads agree on.
template <class Gain>
struct Move {
  static constexpr std::uint32_t kNone = ~0U;

  __device__ void consider(Gain its_gain, std::int32_t i, bool on, std::int32_t from) {
    take_if_better({its_gain, static_cast<std::uint32_t>(i - from) << 1 | (on ? 1U : 0U)});
  }
  __device__ void take_if_better(Move other) {
    if (other.gain < gain || (other.gain == gain && other.order < order)) *this = other;
  }

  [[nodiscard]] __device__ std::int32_t variable(std::int32_t from) const {
    return static_cast<std::int32_t>(((order >> 1) + from) & 0x7fffffffU);
  }
  /// With which the variable's row is added.
  [[nodiscard]] __device__ Gain sign() const { return (order & 1) != 0 ? -1 : 1; }

  Gain gain = kMaxGain<Gain>;
  /// The distance from that place, modulo 2^31, and then the variable's value as the lowest bit.
  std::uint32_t order = kNone;
};

/// Where the warps of a block meet. Two sets of slots are used in turn, so one barrier suffices.
template <class Gain>
struct alignas(16) Exchange {
  Move<Gain> moves[2][kBlock / kWarp];
  Energy sums[kMostHoldingThreads / kWarp];
  std::int32_t freed[2];
};

template <class Gain>
class Particle {
 public:
  __device__ Particle(const LandscapeView& q, const ParticlesView& swarm)
      : quads(q.stride / 4),
        exchange(*shared_memory<Exchange<Gain>>()),
        fields(static_cast<Quad<Gain>*>(swarm.fields) + std::int64_t{blockIdx.x} * quads),
        flags(reinterpret_cast<std::uint32_t*>(swarm.flags) + std::int64_t{blockIdx.x} * quads),
        q_(q),
        home_fields_(fields),
        home_flags_(flags) {
    if (!swarm.resident) return;
    fields = reinterpret_cast<Quad<Gain>*>(&exchange + 1);
    flags = reinterpret_cast<std::uint32_t*>(fields + quads);
    for_own_quads([&](int quad) {
      fields[quad] = home_fields_[quad];
      flags[quad] = home_flags_[quad];
    });
  }

  /// Leaves the state for the next launch.
  __device__ void store() const {
    if (fields == home_fields_) return;
    for_own_quads([&](int quad) {
      home_fields_[quad] = fields[quad];
      home_flags_[quad] = flags[quad];
    });
  }

  template <class Visit>
  __device__ void for_own_quads(Visit visit) const {
#pragma unroll 2
    for (unsigned quad = threadIdx.x; quad < quads; quad += blockDim.x)
      visit(static_cast<int>(quad));
  }

  __device__ void toggle(std::int32_t i, std::uint32_t flag) const {
    if ((i / 4 & (blockDim.x - 1)) == threadIdx.x) flags[i / 4] ^= flag << (8 * (i % 4));
  }

  /// Makes the present solution the answer.
  __device__ void save() const {
    for_own_quads([&](int quad) {
      flags[quad] = (flags[quad] & ~(kSaved * kEachByte)) | (flags[quad] & kEachByte) * kSaved;
    });
  }

  /// Adds row i to the fields, and calls visit(quad, its new fields) for this thread's quads.
  /// The whole block calls it, after best_of().
  template <class Visit>
  __device__ void add(std::int32_t i, Gain sign, Visit visit) const {
    if (q_.rows == nullptr) scatter(i, sign);
    for_own_quads([&](int quad) {
      Quad<Gain> sums = fields[quad];
      if (q_.rows != nullptr) {
        add_row(sums, q_, i, quad, sign);
        fields[quad] = sums;
      }
      visit(quad, sums);
    });
  }

  /// The best of all threads' moves. A barrier.
  __device__ Move<Gain> best_of(Move<Gain> move) {
#pragma unroll
    for (int distance = kWarp / 2; distance > 0; distance /= 2) {
      move.take_if_better({__shfl_xor_sync(kAllLanes, move.gain, distance),
                           __shfl_xor_sync(kAllLanes, move.order, distance)});
    }
    Move<Gain>* const slots = exchange.moves[turn_ ^= 1];
    if (threadIdx.x % kWarp == 0) slots[threadIdx.x / kWarp] = move;
    __syncthreads();
    for (unsigned warp = 0; warp < blockDim.x / kWarp; ++warp) move.take_if_better(slots[warp]);
    return move;
  }

  /// From the fields. A barrier, which a launch may pass once.
  [[nodiscard]] __device__ Energy energy() const {
    Energy twice = 0;
    for_own_quads([&](int quad) {
      const Quad<Gain> linear = static_cast<const Quad<Gain>*>(q_.linear)[quad];
      const Quad<Gain> own = fields[quad];
#pragma unroll
      for (int k = 0; k < 4; ++k) {
        if (has_flag(flags[quad], k, kOn)) twice += Energy{linear.at[k]} + own.at[k];
      }
    });
    for (int distance = kWarp / 2; distance > 0; distance /= 2) {
      twice += __shfl_xor_sync(kAllLanes, twice, distance);
    }
    if (threadIdx.x % kWarp == 0) exchange.sums[threadIdx.x / kWarp] = twice;
    __syncthreads();
    twice = 0;
    for (unsigned warp = 0; warp < blockDim.x / kWarp; ++warp) twice += exchange.sums[warp];
    return twice / 2;
  }

  const unsigned quads;
  Exchange<Gain>& exchange;
  Quad<Gain>* fields;
  std::uint32_t* flags;

 private:
  /// A thread for each edge. A row names no column twice, so no two threads meet.
  __device__ void scatter(std::int32_t i, Gain sign) const {
    const std::int64_t end = q_.starts[i + 1];
    for (std::int64_t e = q_.starts[i] + threadIdx.x; e < end; e += blockDim.x) {
      const Edge<Gain> edge = static_cast<const Edge<Gain>*>(q_.edges)[e];
      reinterpret_cast<Gain*>(fields)[edge.column] += sign * edge.weight;
    }
    __syncthreads();
  }

  const LandscapeView& q_;
  Quad<Gain>* const home_fields_;
  std::uint32_t* const home_flags_;
  int turn_ = 0;
};

}  // namespace quboswarm::cuda::kernels
