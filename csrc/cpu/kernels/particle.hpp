// One particle that keeps all its fields. A lane for each variable: a flip adds one row of Q.
#pragma once

#include "cpu/mover_kernels.hpp"
#include "flight/flip_rules.hpp"
#include "simd/vectors.hpp"

namespace quboswarm::cpu::QS_ISA {

/// Counts lines of memory, and asks whether to halt after each batch of them.
class Pace {
 public:
  explicit Pace(Halt& halt) : halt_(halt) {}
  QS_SHARED bool halted(std::size_t lines) {
    constexpr std::size_t kLinesPerCheck = 1 << 15;
    lines_ += lines;
    if (__builtin_expect(lines_ < kLinesPerCheck, 1)) return false;
    lines_ = 0;
    return halt_.requested();
  }

 private:
  Halt& halt_;
  std::size_t lines_ = 0;
};

template <class Weight, class Gain>
QS_SHARED Vector<Gain> signed_weights(const Weight* row, Vector<Gain> sign) {
  return times_sign<Gain>(load_as<Gain>(row), sign);
}

template <class Weight, class Gain>
inline void add_row(Gain* field, const Weight* row, std::size_t stride, Gain sign) {
  const auto signs = splat(sign);
#pragma GCC unroll 4
  for (std::size_t j = 0; j < stride; j += kLanes<Gain>) {
    store(field + j, load(field + j) + signed_weights<Weight, Gain>(row + j, signs));
  }
}

template <class Weight, class Gain>
struct Particle {
  explicit Particle(const Job<Weight, Gain>& job)
      : job(job), stride(job.stride), field(job.gains), sign(job.gains + stride), pace(job.halt) {}

  /// Moves from zero to the x for which is_on(i) holds. False if halted.
  template <class IsOn>
  bool place(IsOn is_on) {
    std::memcpy(field, job.linear, stride * sizeof(Gain));
    for (std::size_t i = 0; i < stride; ++i) sign[i] = 1;
    for (std::int32_t i = 0; i < job.n; ++i) {
      if (!is_on(i)) continue;
      flip_any(i);
      if (pace.halted(job.rows != nullptr ? lines() : 4 * degree(i))) return false;
    }
    return true;
  }

  bool place_at_start() {
    return place([&](std::int32_t i) {
      return job.start != nullptr ? job.start[i] != 0 : (start_bits(job.key, i) & 1) != 0;
    });
  }

  [[nodiscard]] QS_SHARED std::size_t lines() const { return stride / kPackSize<Gain> + 8; }
  [[nodiscard]] QS_SHARED std::size_t degree(std::int32_t i) const {
    return job.starts[i + 1] - job.starts[i] + 1;
  }
  [[nodiscard]] QS_SHARED Gain gain(std::int32_t i) const {
    return static_cast<Gain>(field[i] * sign[i]);
  }
  [[nodiscard]] QS_SHARED Vector<Gain> gains(std::size_t j) const {
    return times_sign<Gain>(load(field + j), load(sign + j));
  }

  /// All of a flip but its row. Returns the sign with which that must be added.
  QS_SHARED Gain turn(std::int32_t i) {
    const Gain direction = sign[i];
    energy += gain(i);
    sign[i] = static_cast<Gain>(-direction);
    ++flips;
    return direction;
  }

  QS_SHARED void flip(std::int32_t i) { add_row(field, job.rows + i * stride, stride, turn(i)); }

  template <class Changed>
  QS_SHARED void flip_sparse(std::int32_t i, Changed changed) {
    const Gain direction = turn(i);
    for (std::int64_t e = job.starts[i], end = job.starts[i + 1]; e < end; ++e) {
      const std::int32_t j = job.columns[e];
      field[j] = static_cast<Gain>(field[j] + direction * job.weights[e]);
      changed(j);
    }
  }

  QS_SHARED void flip_any(std::int32_t i) {
    if (job.rows != nullptr) {
      flip(i);
    } else {
      flip_sparse(i, [](std::int32_t) {});
    }
  }

  /// One sweep. Variable i is tried against thresholds(its block of 64)[i % 64]. False if halted.
  template <class Thresholds>
  QS_SHARED bool sweep(Thresholds thresholds) {
    const std::size_t n = job.n;
    for (std::size_t block = 0; block < n; block += kPackLanes) {
      const Gain* const limits = thresholds();
      const std::int64_t before = flips;
      for (std::size_t j = block; j < lesser(block + kPackLanes, n); j += kLanes<Gain>) {
        const auto limit = load(limits + (j - block));
        // Only the lanes after a flip are still to be tried, with the fields as it left them.
        for (std::uint64_t ahead = ~std::uint64_t{0};;) {
          const std::uint64_t accepted = byte_bits(gains(j) <= limit) & ahead;
          if (accepted == 0) break;
          const int lane = first_lane<Gain>(accepted);
          if (j + lane >= n) break;
          flip_any(static_cast<std::int32_t>(j + lane));
          ahead = ~std::uint64_t{1} << ((lane + 1) * sizeof(Gain) - 1);
        }
      }
      if (pace.halted((flips - before) * (job.rows != nullptr ? lines() : 8) + 4)) return false;
    }
    return true;
  }

  /// Ends a flight of annealing.
  Effort quench(std::int64_t steps) {
    static constexpr Gain kZeros[kPackLanes] = {};
    for (int k = 0; k < kQuenchSweeps; ++k) {
      if (!sweep([] { return kZeros; })) return {.has_answer = false};
    }
    save();
    return {steps, flips};
  }

  void save() const {
    std::uint8_t* const x = job.x;
    const Gain* const signs = sign;
    for (std::int32_t i = 0, n = job.n; i < n; ++i) x[i] = signs[i] < 0 ? 1 : 0;
    *job.energies = energy;
  }

  const Job<Weight, Gain>& job;
  const std::size_t stride;
  Gain* const field;
  Gain* const sign;  ///< 1 where x is 0, and -1 where it is 1
  Pace pace;
  Energy energy = 0;
  std::int64_t flips = 0;
};

}  // namespace quboswarm::cpu::QS_ISA
