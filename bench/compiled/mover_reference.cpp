#include "mover_reference.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "flight/flip_rules.hpp"
#include "prepare/steering.hpp"

namespace quboswarm::bench {
namespace {

class Walker {
 public:
  /// At zero.
  explicit Walker(const Landscape& landscape) : at{0, Bits(landscape.n)}, landscape_(landscape) {
    std::visit([&](const auto& q) { field.assign(q.linear.begin(), q.linear.end()); },
               landscape.coefficients);
  }

  Walker(const Landscape& landscape, const Flight& flight, Seat seat) : Walker(landscape) {
    for (std::int32_t i = 0; i < landscape.n; ++i) {
      const bool drawn = (start_bits(seat.key, i) >> seat.lane & 1) != 0;
      set(i, flight.start != nullptr ? (*flight.start)[i] != 0 : drawn);
    }
  }

  [[nodiscard]] Energy gain(std::int32_t i) const { return at.x[i] != 0 ? -field[i] : field[i]; }

  void flip(std::int32_t i) {
    at.energy += gain(i);
    at.x[i] ^= 1;
    const auto add = [fields = field.data(), sign = 2 * at.x[i] - 1](std::int32_t j, Energy value) {
      fields[j] += sign * value;
    };
    std::visit([&](const auto& q) { q.for_row(i, add); }, landscape_.coefficients);
  }

  void set(std::int32_t i, bool on) {
    if (on != (at.x[i] != 0)) flip(i);
  }

  void sweep(const std::vector<float>& thresholds, std::span<const std::int32_t> order) {
    for (std::int32_t k = 0; k < landscape_.n; ++k) {
      const std::int32_t i = order.empty() ? k : order[k];
      if (static_cast<double>(gain(i)) <= thresholds[i]) flip(i);
    }
  }

  Candidate quench(std::span<const std::int32_t> order = {}) {
    for (std::int32_t k = 0; k < kQuenchSweeps; ++k) sweep(std::vector<float>(landscape_.n), order);
    return at;
  }

  Candidate at;
  std::vector<Energy> field;

 private:
  const Landscape& landscape_;
};

}  // namespace

Candidate reference_tabu(const Landscape& landscape, const Flight& flight, Seat seat) {
  constexpr std::int32_t kNone = -1;
  const std::int32_t n = landscape.n;
  Walker walker(landscape, flight, seat);
  Candidate best = walker.at;
  std::deque<std::int32_t> waiting(flight.tenure, kNone);  // the oldest first
  Bits tabu(n);
  for (std::int64_t step = 0; step < flight.steps && best.energy > flight.target; ++step) {
    const std::uint64_t bits = tabu_bits(seat.key, step);
    std::int32_t chosen = kNone;
    Energy least = std::numeric_limits<Energy>::max();
    for (std::int32_t k = 0, i = tie_start(bits, n); k < n; ++k, i = i + 1 < n ? i + 1 : 0) {
      if (walker.gain(i) >= least || tabu[i] != 0) continue;
      chosen = i;
      least = walker.gain(i);
    }
    walker.flip(chosen);
    if (walker.at.energy < best.energy) best = walker.at;

    std::swap(waiting.front(), waiting[below(bits << 32, flight.tenure / 2 + 1)]);
    if (waiting.front() != kNone) tabu[waiting.front()] = 0;
    waiting.pop_front();
    waiting.push_back(chosen);
    tabu[chosen] = 1;
  }
  return best;
}

Candidate reference_anneal(const Landscape& landscape, const Flight& flight, Seat seat) {
  Walker walker(landscape, flight, seat);
  const float* const noise = anneal_noise();
  const std::int64_t stages = std::ssize(flight.temperatures);
  std::vector<float> thresholds(landscape.n);
  std::int64_t stage = 0;
  for (std::int64_t sweep = 0; sweep < flight.steps; ++sweep) {
    while (sweep >= flight.steps * (stage + 1) / stages) ++stage;
    NoisePlaces places(seat.key, sweep);
    std::uint32_t place = 0;
    for (std::int32_t i = 0; i < landscape.n; ++i) {
      // A pack spreads a run of the table over its lanes, and one particle over its variables.
      place = seat.lanes > 1 || i % kPackLanes == 0 ? places.next() + seat.lane : place + 1;
      thresholds[i] = flight.temperatures[stage] * noise[place];
    }
    walker.sweep(thresholds, seat.order);
  }
  return walker.quench(seat.order);
}

Bits reference_read(const Landscape& landscape, const Chains& chains, std::int64_t read,
                    const Bits& x) {
  Walker walker(landscape);
  for (std::int32_t i = 0; i < landscape.n; ++i) walker.set(i, x[i] != 0);
  const auto [temperatures, stages, sweeps] = chains.schedule;
  const std::uint32_t key = read_key(chains.seed, read);
  for (std::int64_t sweep = 0; sweep < sweeps; ++sweep) {
    const SweepDraws draws(chains.seed, sweep, temperatures[sweep / (sweeps / stages)]);
    for (std::int32_t step = 0; step < landscape.n; ++step) {
      const std::int32_t i =
          chains.rules.random_order ? draws.variable(key, step, landscape.n) : step;
      if (walker.gain(i) <= draws.threshold<Energy>(chains.rules.gibbs, key, step)) walker.flip(i);
    }
  }
  return walker.at.x;
}

Candidate reference_bifurcation(const Landscape& landscape, const Flight& flight, Seat seat) {
  const std::int32_t n = landscape.n;
  const Steering& steering = *flight.steering;
  const float control = bifurcation_control(seat.key);
  std::vector<float> x(n);
  std::vector<float> y(n, 0);
  std::vector<float> spring(n, 1);
  std::vector<std::int32_t> levels(n);
  for (std::int32_t i = 0; i < n; ++i) x[i] = bifurcation_start(seat.key, i, steering.bias[i]);
  for (std::int64_t step = 0; step < flight.steps; ++step) {
    for (std::int32_t i = 0; i < n; ++i) {
      const auto size = static_cast<std::int32_t>(std::min(48 * std::abs(x[i]) + 0.5F, 32.0F));
      levels[i] = x[i] < 0 ? -size : size;
    }
    const float fade = 1 / static_cast<float>(flight.steps - step);
    for (std::int32_t i = 0; i < n; ++i) {
      std::int32_t sum = 0;
      steering.couplings.for_row(i, [&](std::int32_t j, std::int32_t q) { sum += q * levels[j]; });
      const float force = static_cast<float>(sum) * steering.scale[i] / 32 + steering.bias[i];
      spring[i] -= (1 - control * x[i] * x[i]) * spring[i] * fade;
      y[i] -= flight.dt * (spring[i] * x[i] + force);
      x[i] += flight.dt * y[i];
      if (std::abs(x[i]) > 1) y[i] = 0;
      x[i] = std::clamp(x[i], -1.0F, 1.0F);
    }
  }
  Walker walker(landscape);
  for (std::int32_t i = 0; i < n; ++i) walker.set(i, x[i] > 0);
  return walker.quench();
}

}  // namespace quboswarm::bench
