// This is row weighting local search for set covering (Gao et al., 2015). It stays just under the
// best cost so far: it satisfies a random violated clause, and turns off what then loses least.
// Violated clauses gain weight at each step. Ours also takes costs, negated literals, soft clauses
// and clauses that need several literals. Its configuration checking trapped the search on those,
// so a short tabu tenure takes its place.
#include <algorithm>
#include <cmath>
#include <memory>

#include "base/checks.hpp"
#include "constrained/heuristics/constrained_heuristic.hpp"
#include "constrained/heuristics/cover_state.hpp"

namespace quboswarm {
namespace {

class Covering final : public ConstrainedHeuristic {
 public:
  using ConstrainedHeuristic::ConstrainedHeuristic;

  [[nodiscard]] Prior prior() const override { return prior_of(Prior::kStructured, 20); }

 private:
  using Variable = CoverState::Variable;
  static constexpr std::int32_t kNone = -1;

  /// The weights take long to learn, so a task is one run.
  [[nodiscard]] Work run_work(Work work, bool /*from_elite*/, Random& /*random*/) const override {
    return work;
  }

  void execute(const std::vector<double>& start, Work work, Random& random) override {
    const Work end = state_.work + work;
    if (!cover_) cover_ = std::make_unique<CoverState>(formulation_, state_.work);
    CoverState& cover = *cover_;
    cover.place(start);
    samples_ = static_cast<std::int32_t>(parameters.cover_samples.draw(random));
    price_ = 1 / formulation_.typical_delta;
    Bits best;
    double cutoff = kInfinity;
    do {
      std::int32_t entered = kNone;
      if (cover.violated().empty()) {
        best = cover.on;
        state_.work += static_cast<double>(best.size()) / 16;
        cutoff = cover.cost - std::max(formulation_.precision, 1e-9 * formulation_.typical_delta);
        if (cover.paid().empty() || meets_target(cover.cost)) break;
      } else {
        entered = satisfier(cover.violated()[random.index(std::ssize(cover.violated()))], random);
        const bool is_stuck = cover.variables[entered].score <= 0;
        cover.flip(entered);
        if (is_stuck && cutoff == kInfinity) cover.raise_weights();
      }
      while (cover.cost > cutoff && !cover.paid().empty())
        cover.flip(least_needed(entered, random));
      if (cutoff < kInfinity) cover.raise_weights();
    } while (going(end));
    if (kChecks) cover.check();
    state_.place(cover.solution(best.empty() ? cover.on : best), {});
    note();
  }

  /// Ties go to the variable that was flipped longest ago.
  [[nodiscard]] bool is_preferred(double value, const Variable& own, double most,
                                  std::int32_t best) const {
    return value > most || (value == most && own.flipped_at < cover_->variables[best].flipped_at);
  }

  /// Returns the best variable to flip in a violated clause.
  std::int32_t satisfier(std::int32_t clause, Random& random) {
    const CoverState& cover = *cover_;
    const auto literals = cover.literals_of(clause);
    const std::int64_t tabu_after = std::max<std::int64_t>(cover.flips - 2 - random.index(3), 0);
    std::int32_t best = kNone;
    double most = -kInfinity;
    for (const std::int32_t literal : literals) {
      const Variable& own = cover.variables[literal / 2];
      if (cover.is_true(literal) || own.flipped_at > tabu_after) continue;
      const double value = own.score + (literal % 2 == 1 ? -price_ : price_) * own.cost;
      if (best != kNone && !is_preferred(value, own, most, best)) continue;
      most = value;
      best = literal / 2;
    }
    state_.work += 30 + 2 * static_cast<double>(literals.size());
    while (best == kNone) {
      const std::int32_t literal = literals[random.index(std::ssize(literals))];
      if (!cover.is_true(literal)) best = literal / 2;
    }
    return best;
  }

  /// Returns the variable whose removal loses least for its cost, of a sample if many are on.
  std::int32_t least_needed(std::int32_t spared, Random& random) {
    const CoverState& cover = *cover_;
    const auto& paid = cover.paid();
    const auto count = static_cast<std::int32_t>(paid.size());
    const std::int32_t tries = std::min(count, samples_);
    std::int32_t best = paid[0];
    double most = -kInfinity;
    for (std::int32_t k = 0; k < tries; ++k) {
      const std::int32_t i = paid[tries == count ? k : random.index(count)];
      const Variable& own = cover.variables[i];
      const double value = own.score / own.cost;
      if (i == spared || !is_preferred(value, own, most, best)) continue;
      most = value;
      best = i;
    }
    if (most > -kInfinity && most < 0) price_ = -most;
    state_.work += 20 + (tries == count ? 1.5 : 3) * tries;
    return best;
  }

  /// It is made on first use, as a short search may never run this heuristic.
  std::unique_ptr<CoverState> cover_;
  std::int32_t samples_ = 0;
  /// This is the score that the last removal lost for each unit of cost.
  double price_ = 0;
};

}  // namespace

std::unique_ptr<Heuristic> make_cover(const Setup& setup) {
  return setup.formulations.constrained && is_covering(*setup.formulations.constrained)
             ? std::make_unique<Covering>(setup)
             : nullptr;
}

}  // namespace quboswarm
