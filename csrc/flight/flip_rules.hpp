// The arithmetic of the default search's movers, on either device.
//
// Particles come in packs of up to 64 lanes, which share a key: random_key(seed, pack, 0).
#pragma once

#include <cstdint>

#include "base/portable.hpp"
#include "base/random.hpp"

namespace quboswarm {

inline constexpr std::int32_t kPackLanes = 64;

template <class Gain>
inline constexpr Gain kMaxGain =
    static_cast<Gain>((std::uint64_t{1} << (8 * sizeof(Gain) - 1)) - 1);

/// What flipping a variable adds to the energy. `on` has all bits set if the variable is 1.
/// Both may be vectors.
template <class Gain>
QS_SHARED Gain flip_gain(Gain field, Gain on) {
  return static_cast<Gain>((field ^ on) - on);
}

/// Variable i at a random start: bit `lane` belongs to that lane of the pack.
QS_SHARED std::uint64_t start_bits(std::uint64_t key, std::int32_t i) {
  return mix(key + static_cast<std::uint64_t>(i) * kGolden);
}

// Tabu: a step flips the free variable with the least gain. Of equals it takes the first from
// a random place on, going round. That variable then waits in a ring of `tenure` slots, and one
// of the oldest there is freed. Picking that at random breaks cycles without any branch.

inline constexpr std::int32_t kTieBlock = 64;

/// `bits` is tabu_bits() in both of the rules after it.
QS_SHARED std::uint64_t tabu_bits(std::uint64_t key, std::int64_t step) {
  return mix(key - static_cast<std::uint64_t>(step + 1) * kGolden);
}

QS_SHARED std::int32_t tie_start(std::uint64_t bits, std::int32_t n) {
  return static_cast<std::int32_t>(below(bits, n)) & -kTieBlock;
}

/// Puts `variable` in the ring, and returns the one that leaves it. `head` starts at 0, and the
/// ring full of a value that stands for no variable.
QS_SHARED std::int32_t exchange_tabu(std::int32_t* ring, std::int32_t tenure, std::int32_t& head,
                                     std::int32_t variable, std::uint64_t bits) {
  auto slot = head + static_cast<std::int32_t>(below(bits << 32, (tenure + 2) / 2));
  slot -= slot >= tenure ? tenure : 0;
  const std::int32_t freed = ring[slot];
  ring[slot] = ring[head];
  ring[head] = variable;
  head = head + 1 == tenure ? 0 : head + 1;
  return freed;
}

// Annealing: a sweep visits the variables in order, and flips each whose gain is at most the
// temperature times an exponential random number. Those come from a table, in which neighbouring
// lanes read neighbouring entries from a random place.

inline constexpr std::int32_t kNoiseBits = 11;
inline constexpr std::int32_t kNoiseSize = (1 << kNoiseBits) + kPackLanes;

/// The table, of kNoiseSize values. On the host only.
const float* anneal_noise();

/// The places in the table for one sweep.
class NoisePlaces {
 public:
  /// Several calls of next() at once, for a kernel that visits variables out of order.
  struct Leap {
    QS_SHARED void lengthen() {
      multiplier *= kMultiplier;
      increment = increment * kMultiplier + kIncrement;
    }

    std::uint32_t multiplier = 1;
    std::uint32_t increment = 0;
  };

  QS_SHARED NoisePlaces(std::uint64_t key, std::int64_t sweep)
      : state_(static_cast<std::uint32_t>(tabu_bits(key, sweep))) {}
  QS_SHARED std::uint32_t next() {
    state_ = state_ * kMultiplier + kIncrement;
    return state_ >> (32 - kNoiseBits);
  }
  [[nodiscard]] QS_SHARED std::uint32_t after(Leap leap) const {
    return (state_ * leap.multiplier + leap.increment) >> (32 - kNoiseBits);
  }

 private:
  static constexpr std::uint32_t kMultiplier = 1664525;
  static constexpr std::uint32_t kIncrement = 1013904223;

  std::uint32_t state_;
};

template <class Gain>
QS_SHARED Gain anneal_threshold(float temperature, float noise) {
  // A float that is surely inside Gain's range.
  constexpr float kCap = static_cast<float>(kMaxGain<Gain>) * 0.999F;
  return static_cast<Gain>(lesser(temperature * noise, kCap));
}

/// The sweeps are shared evenly among the stages, each of which has one temperature.
QS_SHARED std::int64_t first_sweep(std::int32_t stage, std::int32_t stages, std::int64_t sweeps) {
  return sweeps * stage / stages;
}

struct Schedule {
  /// Zero for the sweeps past the last, which quench.
  [[nodiscard]] QS_SHARED float temperature(std::int64_t sweep) const {
    return sweep < sweeps ? temperatures[((sweep + 1) * stages - 1) / sweeps] : 0;
  }

  const float* temperatures;
  std::int32_t stages;
  std::int64_t sweeps;
};

// Generalised simulated bifurcation (Goto, Hidaka and Tatsumura, 2025): each variable has a
// position between walls at -1 and 1, and a spring toward zero that fades over the flight. It
// fades more slowly near a wall, by the `control` A, which keeps variables from sticking there
// early. `Real` may be a vector.

template <class Real>
struct Motion {
  Real position;
  Real momentum;
  Real spring;
};

/// Where a variable starts, at rest and with a spring of 1. A bias would carry all particles that
/// start near zero the same way, so it spreads them further.
QS_SHARED float bifurcation_start(std::uint64_t key, std::int32_t i, float bias) {
  const float spread = lesser(0.1F + 2 * greater(bias, -bias), 1.0F);
  return spread * (2 * unit_interval<float>(random_bits(key, static_cast<std::uint32_t>(i))) - 1);
}

/// The best control lies at the edge of chaos, which differs from one problem to the next. So each
/// particle draws its own, and the search keeps what does best.
QS_SHARED float bifurcation_control(std::uint64_t key) {
  const float root = 0.2F + 0.45F * unit_interval<float>(random_bits(key, ~std::uint32_t{0}));
  return root * root;
}

/// Other variables feel a position as a whole level, of this many on each side of zero. So the
/// product is one of eight-bit integers, and exact.
inline constexpr std::int32_t kBifurcationLevels = 32;

/// To be cut to a whole number. The top is reached before the wall, so that a position that
/// rattles there changes no force.
template <class Real>
QS_SHARED Real bifurcation_level(Real position) {
  const Real zero{};
  const Real top = zero + static_cast<float>(kBifurcationLevels);
  const Real level = position * (1.5F * kBifurcationLevels);
  return lesser(greater(level + (position < 0 ? zero - 0.5F : zero + 0.5F), -top), top);
}

/// The share that a spring loses in a step, before the control holds it back.
QS_SHARED float bifurcation_fade(std::int64_t step, std::int64_t steps) {
  return 1.0F / static_cast<float>(steps - step);
}

/// `sum` is that of the couplings times the levels. The walls are inelastic.
template <class Real>
QS_SHARED void bifurcate(Motion<Real>& motion, Real sum, Real scale, Real bias, float fade,
                         float dt, float control) {
  const Real zero{};
  const Real x = motion.position;
  motion.spring -= (1.0F - control * x * x) * motion.spring * fade;
  const Real force = sum * scale * (1.0F / kBifurcationLevels) + bias;
  const Real pushed = motion.momentum - dt * (motion.spring * x + force);
  const Real moved = x + dt * pushed;
  motion.position = lesser(greater(moved, zero - 1.0F), zero + 1.0F);
  motion.momentum = motion.position == moved ? pushed : zero;
}

}  // namespace quboswarm
