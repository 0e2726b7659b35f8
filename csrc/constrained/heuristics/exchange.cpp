// This is simulated annealing over moves that keep the groups satisfied. Other rows have adaptive
// weights. The schedule sets the uphill acceptance rate, and the temperature is steered to it.
#include <algorithm>
#include <cmath>
#include <limits>

#include "constrained/heuristics/constrained_heuristic.hpp"
#include "constrained/heuristics/exchanges.hpp"
#include "qubo/flip_rules.hpp"

namespace quboswarm {
namespace {

class Exchanging final : public ConstrainedHeuristic {
 public:
  explicit Exchanging(const Setup& setup)
      : ConstrainedHeuristic(setup),
        weights_(formulation_),
        exchanges_(formulation_, state_, weights_) {}

  [[nodiscard]] Prior prior() const override {
    const auto ungrouped = std::ranges::count(formulation_.groups.group_of, Groups::kNone);
    if (2 * ungrouped > formulation_.n) return prior_of(Prior::kPoor, 20);
    return prior_of(formulation_.groups.are_all_rows ? Prior::kStructured : Prior::kFair, 20);
  }

 private:
  [[nodiscard]] Work run_work(Work work, bool from_elite, Random& random) const override {
    const Work enough = pass_ * formulation_.n * 2;
    const Work longest = std::min(work, grown_past(enough, work, 0.4));
    // Many short reheats often mend a solution better than one long one.
    return from_elite && random.uniform() < 0.5
               ? random.between(std::min(20 * pass_, longest), longest)
               : longest;
  }

  void execute(const std::vector<double>& start, Work work, Random& random) override {
    if (focused_ != lp_) exchanges_.focus(lp_.get(), std::max(0.04, 16.0 / formulation_.n));
    focused_ = lp_;
    const Work begin = state_.work;
    // No one rate suits all problems, so each run draws its own.
    rise_ = parameters.exchange_rise.draw(random);
    fall_ = rise_ * random.between(0.5, 3);
    weights_.reset(lp_ ? 0.05 : 1, lp_.get(), 0.95);
    exchanges_.place(start.empty() ? random_start(random) : start, random);
    note();
    if (start.empty()) quench(random);

    // If each variable that is on has many possible exchanges, a lower acceptance rate suffices.
    const auto on = static_cast<double>(formulation_.n - std::ranges::count(state_.x, 0.0));
    const double open = std::min(1.0, 16 * std::max(on, 1.0) / formulation_.n);
    // Without weights to perturb it, a partition's coarse shape forms only at high temperature.
    const bool hot =
        formulation_.groups.are_all_rows &&
        std::ranges::count(formulation_.groups.crossings, 0, &Groups::Group::most) == 0 &&
        random.uniform() < 0.6;
    const double heat = hot ? random.between(6, 15) : 1;
    const double first =
        heat * open *
        (start.empty() ? parameters.exchange_uphill.draw(random) : random.between(0.0005, 0.01));
    const double last = hot ? first / 8 : std::min(first, open * 0.0001);
    double temperature = first_temperature(first, random);
    while (going(begin + work)) {
      const double wanted =
          proposals_ * first * std::pow(last / first, (state_.work - begin) / work);
      const double excess = stage(temperature, random) - wanted;
      temperature = steered(temperature, excess, wanted);
    }
    quench(random);
  }

  /// Estimates the temperature at which this share of the proposals would be accepted uphill.
  double first_temperature(double share, Random& random) {
    std::vector<double> deltas;
    const std::int32_t count = std::clamp(2 * formulation_.n, 64, 1024);
    Exchange move;
    for (std::int32_t k = 0; k < count; ++k) {
      if (!exchanges_.propose(random.bits(), move)) continue;
      const double delta = exchanges_.delta(move, std::numeric_limits<double>::infinity());
      if (delta > flat_) deltas.push_back(delta);
    }
    if (deltas.empty()) return formulation_.typical_delta;
    const auto place = deltas.begin() +
                       std::min<std::ptrdiff_t>(std::lround(share * count), std::ssize(deltas) - 1);
    std::ranges::nth_element(deltas, place);
    state_.work += 20.0 * count;
    return *place / 2;
  }

  void quench(Random& random) {
    for (int k = 0; k < 8; ++k) stage(0, random);
  }

  /// Runs one stage at this temperature, then adapts the weights. Returns the uphill moves made.
  double stage(double temperature, Random& random) {
    const float* const noise = anneal_noise();
    bool was_feasible = state_.feasible();
    double climbs = 0;
    Exchange move;
    for (std::int32_t k = 0; k < proposals_ && going(std::numeric_limits<Work>::infinity()); ++k) {
      state_.work += 12;
      const std::uint64_t bits = random.bits();
      const double limit = temperature * noise[bits >> (64 - kNoiseBits)];
      if (!exchanges_.propose(bits, move)) continue;
      const double delta = exchanges_.delta(move, limit + flat_);
      if (delta > limit + flat_) continue;
      exchanges_.take(move);
      climbs += delta > flat_ ? 1 : 0;
      was_feasible |= state_.feasible();
      note();
    }
    for (const std::int32_t row : state_.violated())
      weights_.raise(row, state_.activities[row], 1 + rise_);
    for (std::int32_t row = 0; was_feasible && row < std::ssize(formulation_.rows); ++row)
      weights_.lower(row, 1 / (1 + fall_));
    if (weights_.strained()) weights_.relax();
    exchanges_.reweigh();
    state_.work += 50 + (was_feasible ? 3.0 * static_cast<double>(formulation_.rows.size()) : 0);
    return climbs;
  }

  Weights weights_;
  Exchanges exchanges_;
  /// A stage must repay a pass over the rows, which a few proposals for each variable always do.
  const std::int32_t proposals_ = static_cast<std::int32_t>(std::max<std::int64_t>(
      {formulation_.n / 4,
       std::min(std::ssize(formulation_.rows), std::int64_t{4} * formulation_.n), 64}));
  /// A smaller delta counts as zero.
  const double flat_ = 1e-9 * formulation_.typical_delta;
  std::shared_ptr<const LpSolution> focused_;
  double rise_ = 0;
  double fall_ = 0;
};

}  // namespace

std::unique_ptr<Heuristic> make_exchange(const Setup& setup) {
  return setup.formulations.constrained && !setup.formulations.constrained->is_permutation()
             ? std::make_unique<Exchanging>(setup)
             : nullptr;
}

}  // namespace quboswarm
