// Annealing over feasible moves. Its temperatures come from those moves' own gains, so the size
// of the penalties plays no part. It runs on the host, and a step is one proposal for each
// variable.
#include <numeric>
#include <optional>

#include "movers/feasible/walk.hpp"
#include "movers/landscape_mover.hpp"

namespace quboswarm {
namespace {

/// The temperature at which this many of the moves with these gains are expected to be taken.
double temperature_for(const std::vector<double>& gains, double taken) {
  const auto [least, most] = std::ranges::minmax(gains);
  double low = least / 16;
  double high = most;
  while (high > 1.05 * low) {
    const double middle = std::sqrt(low * high);
    double expected = 0;
    for (const double gain : gains) expected += gain < 16 * middle ? std::exp(-gain / middle) : 0;
    (expected < taken ? low : high) = middle;
  }
  return low;
}

template <class Weight, class Gain>
class Feasible final : public LandscapeMover {
 public:
  Feasible(const Kit& kit, const Landscape& landscape, const Coefficients<Weight, Gain>& numbers)
      : LandscapeMover(kit),
        numbers_(numbers),
        kernels_(cpu::mover_kernels<Weight, Gain>(cpu::chosen_isa())),
        proposal_work_(landscape.structure.sums.empty() ? (numbers.has_dense() ? 18 : 30) : 200),
        flip_work_(40 + (adds_rows(landscape) ? 0.05 * landscape.n * sizeof(Gain)
                                              : 2 * landscape.degree())) {}

  [[nodiscard]] Prospect prospect() const override {
    return {
        .promise = landscape_.structure.rows.distinct ? Prospect::kSpecialist : Prospect::kOutsider,
        .step_work = 1.5 * proposal_work_ * landscape_.n,
        .growth = prospect_of(Kernel::anneal, false).growth};
  }

 private:
  /// A sparse grid takes its large shape slowly, and at a higher temperature than its details.
  [[nodiscard]] bool is_route_like() const {
    return landscape_.has_sparse() && !landscape_.structure.columns.groups.empty();
  }

  [[nodiscard]] double longest_flight(double steps, bool following, Random& random) const override {
    const double longest = LandscapeMover::longest_flight(steps, following, random);
    // Many short reheats, each merged in, often mend a solution better than one long one.
    constexpr double kShortest = 20;
    const bool brief =
        following && steps > kShortest && random.uniform() < (is_route_like() ? 0.25 : 0.5);
    return brief ? random.between(kShortest, std::min(longest, steps)) : longest;
  }

  Landing fly(Flight flight, Random& random, Halt& halt) override {
    const double reach = is_route_like() ? 2 : 1;
    const double warmth = flight.start != nullptr
                              ? random.between(0.3 * std::sqrt(reach), 0.9 * reach)
                              : random.between(0.7, 1.4 * reach);
    if (!range_) range_ = measure_range(halt);
    if (!range_) return {};
    Trip trip(*this, flight.seed, halt);
    if (!trip.start(flight.start)) return {};
    const double hot = warmth * range_->hot;
    const double cold = std::min(hot, range_->cold);
    bool going = true;
    for (std::int64_t step = 0; going && step <= flight.steps; ++step) {
      const double share = static_cast<double>(step) / static_cast<double>(flight.steps);
      going = trip.sweep(step < flight.steps ? hot * std::pow(cold / hot, share) : 0) &&
              trip.best.energy > flight.target;
    }
    if (going) trip.cancel_cycles();
    trip.keep_if_best();
    return {.found = {std::move(trip.best)}, .work = trip.work};
  }

  struct Range {
    double hot;
    double cold;
  };

  struct Trip {
    Trip(const Feasible& mover, std::uint64_t seed, Halt& halt)
        : mover(mover),
          n(mover.landscape_.n),
          walk(mover.landscape_, mover.numbers_, mover.kernels_),
          random(seed),
          halt(halt) {}

    /// False if halted.
    bool spend(Work amount) {
      constexpr Work kWorkPerCheck = 5e4;
      work += amount;
      if (work < next_check) return true;
      next_check = work + kWorkPerCheck;
      return !halt.requested();
    }

    /// From `x`, or else from greedy choices in a random order. False if halted.
    bool start(const Bits* x) {
      std::vector<std::int32_t> order(n);
      for (std::int32_t i = 0; i < n; ++i) order[i] = std::exchange(order[random.index(i + 1)], i);
      for (std::int32_t k = 0; k < n; ++k) {
        const std::int32_t i = x != nullptr ? k : order[k];
        const bool on = x != nullptr ? (*x)[i] != 0 : walk.gain(i) < 0;
        if (on) walk.flip(i);
        if (!spend(on ? mover.flip_work_ : 5)) return false;
      }
      best = {walk.energy(), walk.x()};
      return true;
    }

    void cancel_cycles() {
      constexpr Work kWorkPerCell = 30;
      if (mover.landscape_.structure.columns.groups.empty()) return;
      for (Move move; spend(kWorkPerCell * n) && walk.propose_cycle(move) && walk.gain(move) < 0;) {
        for (const std::int32_t i : move) walk.flip(i);
      }
    }

    void keep_if_best() {
      if (walk.energy() >= best.energy) return;
      best.energy = walk.energy();
      best.x = walk.x();
    }

    /// False if halted.
    bool sweep(double temperature) {
      // Copying each new best would outweigh the moves of a large sparse problem.
      const bool watches = mover.flip_work_ * 256 > n;
      const float* const noise = anneal_noise();
      temperature = std::min(temperature, 0x1p58);
      Move move;
      for (std::int32_t k = 0; k < n; ++k) {
        const std::uint64_t bits = random.bits();
        if (!spend(mover.proposal_work_)) return false;
        const auto limit = static_cast<Energy>(temperature * noise[bits >> (64 - kNoiseBits)]);
        // Not in order: equally good places would then always end at the last of them.
        const auto v = static_cast<std::int32_t>(below(bits * kGolden, n));
        if (!walk.propose(v, bits, limit, move)) continue;
        const Energy gain = walk.gain(move);
        if (gain > limit) continue;
        if (gain > 0 && watches) keep_if_best();
        for (const std::int32_t i : move) walk.flip(i);
        work += move.size * mover.flip_work_;
      }
      keep_if_best();
      return true;
    }

    const Feasible& mover;
    std::int32_t n;
    FeasibleWalk<Weight, Gain> walk;
    Random random;
    Halt& halt;
    Candidate best;
    Work work = 0;
    Work next_check = 0;
  };

  /// From the uphill moves at a few local minima. Moves that break a constraint have gains so
  /// large that they drop out of the sums. The seeds are fixed, so that all threads agree.
  std::optional<Range> measure_range(Halt& halt) const {
    const std::int32_t n = landscape_.n;
    const int minima = n < 4096 ? 3 : 1;
    constexpr int kDescentSweeps = 10;
    constexpr int kProposals = 1500;
    std::vector<double> gains;
    double on = 1;
    for (int seed = 0; seed < minima; ++seed) {
      Trip trip(*this, seed, halt);
      if (!trip.start(nullptr)) return std::nullopt;
      for (int k = 0; k < kDescentSweeps; ++k) {
        if (!trip.sweep(0)) return std::nullopt;
      }
      Move move;
      for (int k = 0; k < std::min(kProposals, 8 * n); ++k) {
        if (!trip.walk.propose(trip.random.index(n), trip.random.bits(), kMaxGain<Energy>, move))
          continue;
        const Energy gain = trip.walk.gain(move);
        if (gain > 0) gains.push_back(static_cast<double>(gain));
      }
      on = std::max(on, static_cast<double>(std::ranges::count(trip.walk.x(), 1)));
    }
    if (gains.empty()) return Range{1, 1};
    // Where each variable that is on has many places to go, fewer of those need be open.
    const double moves = static_cast<double>(gains.size()) * std::min(1.0, 16 * on / n);
    return Range{temperature_for(gains, 0.04 * moves), temperature_for(gains, 0.0007 * moves)};
  }

  const Coefficients<Weight, Gain>& numbers_;
  const cpu::MoverKernels<Weight, Gain>& kernels_;
  Work proposal_work_;
  Work flip_work_;
  std::optional<Range> range_;
};

}  // namespace

std::unique_ptr<Mover> make_feasible(const Kit& kit) {
  if (!kit.views.landscape || kit.views.landscape->structure.empty()) return nullptr;
  const Landscape& landscape = *kit.views.landscape;
  return std::visit(
      [&]<class Weight, class Gain>(
          const Coefficients<Weight, Gain>& numbers) -> std::unique_ptr<Mover> {
        return std::make_unique<Feasible<Weight, Gain>>(kit, landscape, numbers);
      },
      landscape.coefficients);
}

}  // namespace quboswarm
