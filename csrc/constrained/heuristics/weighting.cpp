// This is tabu search by flips and jumps with constraint weighting, as in the breakout method
// (Morris, 1993). At a local minimum, violated hard rows gain weight, or else the soft ones do.
// Ours scales the weights, and lowers them all soon after it finds a feasible solution.
#include <algorithm>
#include <cmath>
#include <limits>

#include "base/checks.hpp"
#include "constrained/heuristics/constrained_heuristic.hpp"
#include "constrained/heuristics/move_table.hpp"

namespace quboswarm {
namespace {

class Weighting final : public ConstrainedHeuristic {
 public:
  explicit Weighting(const Setup& setup)
      : ConstrainedHeuristic(setup),
        weights_(formulation_),
        moves_(formulation_, state_, weights_) {}

  [[nodiscard]] Prior prior() const override { return prior_of(Prior::kGood, 60); }

 private:
  /// This must exceed the longest tenure.
  static constexpr std::int32_t kReleaseSlots = 32;

  struct Settings {
    std::int32_t tenure;
    double rise;
    double fall;
    /// This applies while soft rows are violated, which they may always be.
    double slow_fall = std::pow(fall, 0.07);
    /// This is the chance that a local minimum only raises weights, with no uphill move.
    double waits;
  };

  [[nodiscard]] Work run_work(Work work, bool from_elite, Random& random) const override {
    const double passes = parameters.run_passes.draw(random) / (from_elite ? 3 : 1);
    return grown_past(pass_ * passes, work);
  }

  void execute(const std::vector<double>& start, Work work, Random& random) override {
    const Work end = state_.work + work;
    // No one setting suits all problems, so each run draws its own.
    const double rise = parameters.weighting_rise.draw(random);
    const Settings settings{
        .tenure = static_cast<std::int32_t>(std::clamp(parameters.weighting_tenure.draw(random),
                                                       1.0, std::max(formulation_.n / 2.0, 1.0))),
        .rise = 1 + rise,
        .fall = 1 / (1 + rise * random.between(1, 4)),
        .waits = random.uniform() < 0.15 ? 0.9 : 0};
    // A weight that starts from an LP multiplier needs only a little more.
    const double level = random.between(0.3, 2) * (lp_ ? 0.2 : 1);
    weights_.reset(level, lp_.get(), random.between(0.85, 1));
    state_.place(start.empty() ? random_start(random) : start, weights_.equality_terms());
    noise_ = formulation_.typical_delta * parameters.weighting_noise.draw(random);
    for (auto& waiting : releases_) waiting.clear();
    for (std::int32_t i = 0; i < formulation_.n; ++i) release(i, random);
    moves_.rebuild();
    note();

    bool was_feasible = false;
    double owed = 1;
    Work next_fall = 0;
    for (std::int64_t step = 0; going(end);) {
      was_feasible |= state_.feasible();
      const std::int32_t i = moves_.best();
      if (moves_.rank(i) >= 0) {
        const auto& broken = state_.feasible() ? state_.violated_soft() : state_.violated();
        const bool stuck = !broken.empty();
        raise(broken, settings.rise, random);
        if (std::exchange(was_feasible, false))
          owed *= state_.violated_soft().empty() ? settings.fall : settings.slow_fall;
        // Lowering changes every rank, so it is deferred until it is a small share of the work.
        if (owed < 1 && state_.work >= next_fall) {
          const Work before = state_.work;
          moves_.lower(std::max(std::exchange(owed, 1), 0.5));
          next_fall = state_.work + 3 * (state_.work - before);
        }
        if (weights_.strained()) {
          weights_.relax();
          moves_.rebuild();
        }
        if (stuck && random.uniform() < settings.waits) continue;
      }
      if (std::isfinite(moves_.rank(i))) {
        moves_.take(i);
        moves_.set_bias(i, std::numeric_limits<double>::infinity());
        releases_[(step + 2 + random.index(settings.tenure)) % releases_.size()].push_back(i);
        note();
      }
      auto& due = releases_[++step % releases_.size()];
      for (const std::int32_t j : due) release(j, random);
      due.clear();
      state_.work += 40;
    }
    if (kChecks) moves_.check();
  }

  /// Raises only a sample if many rows are violated, to keep steps cheap. Hard rows then rise more.
  void raise(const std::vector<std::int32_t>& broken, double factor, Random& random) {
    constexpr std::int64_t kMost = 16;
    const std::int64_t count = std::ssize(broken);
    if (count > kMost && !state_.feasible())
      factor = std::min(std::pow(factor, static_cast<double>(count) / kMost), 3.0);
    for (std::int64_t k = 0; k < std::min(count, kMost); ++k) {
      moves_.raise(broken[count > kMost ? random.index(count) : k], factor);
    }
  }

  void release(std::int32_t i, Random& random) { moves_.set_bias(i, noise_ * random.uniform()); }

  Weights weights_;
  MoveTable moves_;
  /// A released variable's rank gets up to this much noise, which breaks ties and cycles.
  double noise_ = 0;
  /// These list the variables whose tabu status ends at each of the next steps.
  std::array<std::vector<std::int32_t>, kReleaseSlots> releases_;
};

}  // namespace

std::unique_ptr<Heuristic> make_weighting(const Setup& setup) {
  return setup.formulations.constrained && !setup.formulations.constrained->is_permutation()
             ? std::make_unique<Weighting>(setup)
             : nullptr;
}

}  // namespace quboswarm
