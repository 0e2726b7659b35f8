// Tabu search by flips and jumps, on the cost plus each row's violation times a weight that adapts.
// Where no move helps, the broken rows' weights rise: the hard ones, or else the soft. Soon after a
// feasible place, all fall.
#include <algorithm>
#include <cmath>
#include <limits>

#include "movers/row_mover.hpp"
#include "movers/rows/move_table.hpp"

namespace quboswarm {
namespace {

class Weighting final : public RowMover {
 public:
  explicit Weighting(const Kit& kit)
      : RowMover(kit), weights_(view_), moves_(view_, point_, weights_) {}

  [[nodiscard]] Prospect prospect() const override {
    const bool has_specialist = view_.conflicts || view_.groups.is_assignment;
    return prospect_of(has_specialist ? Prospect::kOutsider : Prospect::kFavourite, 60);
  }

 private:
  /// More than the longest tenure.
  static constexpr std::int32_t kReleaseSlots = 32;

  struct Settings {
    std::int32_t tenure;
    double rise;
    double fall;
    /// While soft rows are broken, as they may always be.
    double slow_fall = std::pow(fall, 0.07);
    /// How often it only raises weights where no move helps, rather than climbing.
    double waits;
  };

  [[nodiscard]] Work flight_work(Work work, bool following, Random& random) const override {
    const Work enough = pass_ * (following ? random.between(100, 1000) : random.between(300, 3000));
    return grown_past(enough, work);
  }

  void fly(const std::vector<double>& start, Work work, Random& random) override {
    const Work end = point_.work + work;
    // No one setting suits all problems, so each flight draws its own.
    const double rise = random.between(0.02, 0.4);
    const Settings settings{.tenure = static_cast<std::int32_t>(std::clamp(
                                random.between(3, 20), 1.0, std::max(view_.n / 2.0, 1.0))),
                            .rise = 1 + rise,
                            .fall = 1 / (1 + rise * random.between(1, 4)),
                            .waits = random.uniform() < 0.15 ? 0.9 : 0};
    // Above the multipliers, a row needs only a little more.
    const double level = random.between(0.3, 2) * (relaxed_ ? 0.2 : 1);
    weights_.reset(level, relaxed_.get(), random.between(0.85, 1));
    point_.place(start.empty() ? fresh_place(random) : start, weights_.tilt());
    noise_ = view_.typical_gain * random.between(1e-4, 0.1);
    for (auto& waiting : releases_) waiting.clear();
    for (std::int32_t i = 0; i < view_.n; ++i) release(i, random);
    moves_.rebuild();
    note();

    bool was_feasible = false;
    double owed = 1;
    Work next_fall = 0;
    for (std::int64_t step = 0; going(end);) {
      was_feasible |= point_.feasible();
      const std::int32_t i = moves_.best();
      if (moves_.rank(i) >= 0) {
        const auto& broken = point_.feasible() ? point_.unmet() : point_.broken();
        const bool stuck = !broken.empty();
        raise(broken, settings.rise, random);
        if (std::exchange(was_feasible, false))
          owed *= point_.unmet().empty() ? settings.fall : settings.slow_fall;
        // A fall changes every rank, so on a large problem it waits until that is a small part.
        if (owed < 1 && point_.work >= next_fall) {
          const Work before = point_.work;
          moves_.lower(std::max(std::exchange(owed, 1), 0.5));
          next_fall = point_.work + 3 * (point_.work - before);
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
      point_.work += 40;
    }
  }

  /// If many are broken, only a few rise, so that a step stays cheap. Hard ones then rise by more.
  void raise(const std::vector<std::int32_t>& broken, double factor, Random& random) {
    constexpr std::int64_t kMost = 16;
    const std::int64_t count = std::ssize(broken);
    if (count > kMost && !point_.feasible())
      factor = std::min(std::pow(factor, static_cast<double>(count) / kMost), 3.0);
    for (std::int64_t k = 0; k < std::min(count, kMost); ++k) {
      moves_.raise(broken[count > kMost ? random.index(count) : k], factor);
    }
  }

  void release(std::int32_t i, Random& random) { moves_.set_bias(i, noise_ * random.uniform()); }

  Weights weights_;
  MoveTable moves_;
  /// The most that is added to a freed variable's rank, which breaks ties and cycles.
  double noise_ = 0;
  /// The variables that are freed at each of the next steps.
  std::array<std::vector<std::int32_t>, kReleaseSlots> releases_;
};

}  // namespace

std::unique_ptr<Mover> make_weighting(const Kit& kit) {
  return kit.views.rows ? std::make_unique<Weighting>(kit) : nullptr;
}

}  // namespace quboswarm
