// Discrete simulated bifurcation, for one particle on dense rows or a pack on sparse ones.
// particle.hpp and pack.hpp say how lanes map to data.
//
// Only signs reach the fields, and few of them change in a step. So the dense product is not
// taken again: rows are added for those that change.
#pragma once

#include "cpu/kernels/pack.hpp"
#include "cpu/kernels/particle.hpp"

namespace quboswarm::cpu::QS_ISA {

/// Draws a line's worth of positions and momenta.
template <std::size_t Count>
QS_SHARED void start_line(std::uint64_t key, std::size_t first, float* position, float* momentum) {
  for (std::size_t k = 0; k < Count; ++k) {
    const auto index = static_cast<std::uint32_t>(2 * (first + k));
    position[k] = bifurcation_start<float>(key, index);
    momentum[k] = bifurcation_start<float>(key, index + 1);
  }
}

/// Steps a line's worth of positions, and sets `on` from their signs.
template <class Gain, class Force>
QS_SHARED void step_line(float* position, float* momentum, const Gain* field, Force force,
                         float spring, float dt, Gain* on) {
  constexpr int kWidth = lesser<int>(kLanes<float>, kPackSize<Gain>);
  std::int32_t positive[kPackSize<Gain>];
  for (int k = 0; k < kPackSize<Gain>; k += kWidth) {
    auto x = load<float, kWidth>(position + k);
    auto y = load<float, kWidth>(momentum + k);
    const auto fields = convert<float, Gain, kWidth>(load<Gain, kWidth>(field + k));
    bifurcate(x, y, force(k, fields), spring, dt);
    store(position + k, x);
    store(momentum + k, y);
    store(positive + k, x > 0);
  }
  for (int k = 0; k < kPackSize<Gain>; ++k) on[k] = static_cast<Gain>(positive[k]);
}

template <class Weight, class Gain>
Effort bifurcate_one(const Job<Weight, Gain>& job) {
  constexpr std::size_t kLine = kPackSize<Gain>;
  Particle<Weight, Gain> particle(job);
  const std::size_t stride = job.stride;
  const std::size_t n = job.n;
  Gain* const on = job.gains + 2 * stride;
  float* const position = job.reals;
  float* const momentum = job.reals + stride;
  for (std::size_t j = 0; j < stride; j += kLine) {
    start_line<kLine>(job.key, j, position + j, momentum + j);
  }
  for (std::size_t j = n; j < stride; ++j) position[j] = momentum[j] = 0;
  if (!particle.place([&](std::int32_t i) { return position[i] > 0; }))
    return {.has_answer = false};

  const std::int64_t steps = job.flight.steps;
  for (std::int64_t step = 0; step < steps; ++step) {
    const float spring = bifurcation_spring(step, steps);
    for (std::size_t line = 0; line < stride; line += kLine) {
      const auto force = [forces = job.force + line](int k, auto fields) {
        return fields * load<float, sizeof fields / sizeof(float)>(forces + k);
      };
      step_line(position + line, momentum + line, particle.field + line, force, spring,
                job.flight.dt, on + line);
    }
    for (std::size_t j = 0; j < stride; j += kLanes<Gain>) {
      constexpr std::uint64_t kFirstBytes = ~std::uint64_t{0} / ((1U << sizeof(Gain)) - 1);
      const std::int64_t before = particle.flips;
      auto changed = byte_bits((load(on + j) ^ load(particle.sign + j)) < 0) & kFirstBytes;
      for (; changed != 0; changed &= changed - 1) {
        particle.flip(static_cast<std::int32_t>(j + first_lane<Gain>(changed)));
      }
      if (particle.pace.halted((particle.flips - before) * particle.lines() + 8)) {
        return {step, particle.flips, false};
      }
    }
  }
  return particle.quench(steps);
}

template <class Weight, class Gain>
Effort bifurcate_pack(const Job<Weight, Gain>& job) {
  constexpr std::size_t kLine = kPackSize<Gain>;
  Pack<Weight, Gain> pack(job);
  // A variable's positions and momenta lie side by side.
  const auto reals_of = [reals = job.reals](std::int32_t i) { return reals + 2 * kLine * i; };
  bool whole = pack.place([&](std::int32_t i, Gain* on) {
    float* const position = reals_of(i);
    start_line<kLine>(job.key, i * kLine, position, position + kLine);
    for (std::size_t lane = 0; lane < kLine; ++lane) on[lane] = position[lane] > 0 ? -1 : 0;
  });
  const std::int64_t steps = job.flight.steps;
  const float dt = job.flight.dt;
  const float* const forces = job.force;
  auto* next = pack.sets + job.n;
  std::int64_t step = 0;
  for (; whole && step < steps; ++step) {
    const float spring = bifurcation_spring(step, steps);
    whole = pack.for_each_variable([&](std::int32_t i, const auto& fields, const auto&) {
      Gain on[kLine];
      Gain field[kLine];
      store(field, fields);
      const auto force = [scale = forces[i]](int, auto lanes) { return scale * lanes; };
      step_line(reals_of(i), reals_of(i) + kLine, field, force, spring, dt, on);
      next[i].assign(on);
    });
    auto* const last = pack.sets;
    pack.sets = next;
    next = last;
  }
  return whole ? pack.quench(steps) : Effort{step, 0, false};
}

}  // namespace quboswarm::cpu::QS_ISA
