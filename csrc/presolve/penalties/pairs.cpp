// A large coupling that is in no clique forbids one of the four values of its two bits. The linear
// terms show which one.
#include <array>
#include <bit>

#include "presolve/penalties/steps.hpp"

namespace quboswarm {
namespace {

using Vector = std::vector<double>;

/// A positive coupling forbids (1, 1) at orientation 0, and (0, 0) at orientation 1. A negative one
/// forbids (1, 0) and (0, 1) respectively.
struct Exclusion {
  std::int32_t i, j;
  double coupling;
  double orientation;

  /// Returns what its penalty adds to the linear terms of i and j.
  [[nodiscard]] std::array<double, 2> charges() const {
    return {-coupling * (coupling > 0 ? orientation : 1 - orientation), -coupling * orientation};
  }
};

/// Marks a size from which the couplings stand apart from the smaller ones. Lists of these ascend.
struct Gap {
  double size;
  std::int64_t count;
  /// This is set if the larger couplings take only a few values, as chosen penalties do.
  bool stepped;
};

std::vector<Gap> find_gaps(const Residual& cost) {
  constexpr std::size_t kMostLevels = 4;
  constexpr std::int64_t kMostPairs = 2'000'000;
  std::vector<std::int64_t> by_exponent(1 << 11);
  cost.for_pairs([&](std::int32_t, std::int32_t, double coupling) {
    ++by_exponent[std::bit_cast<std::uint64_t>(std::abs(coupling)) >> 52];
  });
  std::vector<Gap> gaps;
  std::size_t levels = 0;
  std::int64_t count = 0;
  for (std::uint64_t exponent = by_exponent.size() - 1; exponent > 0; --exponent) {
    if (by_exponent[exponent] == 0) continue;
    count += by_exponent[exponent];
    ++levels;
    if (by_exponent[exponent - 1] > 0 || count > kMostPairs) continue;
    gaps.insert(gaps.begin(),
                {std::bit_cast<double>(exponent << 52), count, levels <= kMostLevels});
  }
  return gaps;
}

class Trial {
 public:
  Trial(const Residual& cost, std::vector<Penalty>& rows, double least)
      : cost_(cost), rows_(rows), holds_(cost.n), pulls_(cost.n) {
    cost.for_pairs([&](std::int32_t i, std::int32_t j, double coupling) {
      if (std::abs(coupling) >= least && cost.is_bit(i) && cost.is_bit(j)) {
        pairs_.push_back({i, j, coupling, 0});
        return;
      }
      // About half of a variable's neighbours are on.
      pulls_[i][coupling < 0 ? 1 : 0] += std::abs(coupling) * cost.upper[j] / 2;
      pulls_[j][coupling < 0 ? 1 : 0] += std::abs(coupling) * cost.upper[i] / 2;
    });
  }

  /// Returns whether all pairs are exclusions, which add nothing to the linear terms.
  bool are_exclusions(const Vector& costs) {
    costs_ = costs;
    const auto is_positive = [](const Exclusion& pair) { return pair.coupling > 0; };
    return std::ranges::all_of(pairs_, is_positive) && keep_penalties(1);
  }

  /// Minimises the remaining costs by alternately orienting the pairs and fitting the rows' totals.
  bool are_penalties() {
    constexpr int kRounds = 4;
    constexpr int kSweeps = 6;
    constexpr double kLeastDecided = 0.3;
    // At orientation 0.5 the pairs are a spin glass. Penalties must explain far more than that.
    constexpr double kFarMore = 2.5;
    for (Exclusion& pair : pairs_) pair.orientation = 0.5;
    refit();
    const double as_glass = misfit();
    for (Exclusion& pair : pairs_) pair.orientation = pair.coupling > 0 && !rows_.empty() ? 0 : 0.5;
    for (int round = 0; round < kRounds; ++round) {
      refit();
      for (int sweep = 0; sweep < kSweeps; ++sweep) relax();
      double decided = 0;
      for (const Exclusion& pair : pairs_) decided += std::abs(pair.orientation - 0.5);
      if ((round > 0 || rows_.empty()) &&
          decided < kLeastDecided * static_cast<double>(pairs_.size()))
        return false;
    }
    // Pairs of both signs can be oriented to fit any diagonal, and then many stay in between.
    const auto is_doubtful = [](const Exclusion& pair) {
      return std::abs(pair.orientation - 0.5) < kLeastDecided;
    };
    if (8 * std::ranges::count_if(pairs_, is_doubtful) > std::ssize(pairs_)) return false;
    // A doubtful pair follows the majority.
    double mean = 0;
    for (const Exclusion& pair : pairs_) mean += pair.coupling > 0 ? pair.orientation - 0.5 : 0;
    mean /= static_cast<double>(pairs_.size());
    for (Exclusion& pair : pairs_)
      pair.orientation = pair.orientation + (pair.coupling > 0 ? mean / 2 : 0) > 0.5;
    refit();
    return kFarMore * misfit() < as_glass && keep_penalties(0.95);
  }

  [[nodiscard]] const std::vector<Exclusion>& pairs() const { return pairs_; }

 private:
  [[nodiscard]] double misfit() const {
    double sum = 0;
    for (const double each : costs_) sum += std::abs(each);
    return sum;
  }

  void refit() {
    costs_ = cost_.linear;
    for (const Exclusion& pair : pairs_) charge(pair, -1);
    costs_ = fit_totals(cost_, rows_, std::move(costs_));
  }

  void charge(const Exclusion& pair, double times) {
    costs_[pair.i] += times * pair.charges()[0];
    costs_[pair.j] += times * pair.charges()[1];
  }

  void relax() {
    cost_.checkpoint.pass(pairs_.size());
    for (Exclusion& pair : pairs_) {
      const double bias = (pair.coupling > 0 ? 1 : -1) * costs_[pair.i] + costs_[pair.j];
      charge(pair, 1);
      pair.orientation = std::clamp(pair.orientation - bias / (2 * pair.coupling), 0.0, 1.0);
      charge(pair, -1);
    }
  }

  /// Returns what it may cost to flip a variable away from this value.
  [[nodiscard]] double force(std::int32_t i, bool on) const {
    return holds_[i] + pulls_[i][on ? 1 : 0] + (on ? -costs_[i] : costs_[i]);
  }

  /// Keeps the pairs for which flipping a variable costs less than the violation. Returns false
  /// unless at least `share` of them are kept, and most are needed.
  bool keep_penalties(double share) {
    constexpr double kTie = 1 + 1e-9;
    std::ranges::fill(holds_, 0);
    for (const Penalty& row : rows_) {
      if (row.total < kOneHot || !row.counts(cost_)) continue;
      for (const Term& term : row.terms)
        holds_[term.index] = std::max(holds_[term.index], row.weight / 2);
    }
    std::vector<Exclusion> kept;
    std::size_t needed = 0;
    for (const Exclusion& pair : pairs_) {
      const bool first_on = pair.orientation == 0;
      const auto [weaker, stronger] =
          std::minmax({force(pair.i, first_on), force(pair.j, first_on == (pair.coupling > 0))});
      if (weaker <= kTie * std::abs(pair.coupling)) kept.push_back(pair);
      needed += stronger > 0 ? 1 : 0;
    }
    if (static_cast<double>(kept.size()) < share * static_cast<double>(pairs_.size()) ||
        2 * needed <= pairs_.size())
      return false;
    pairs_ = std::move(kept);
    return true;
  }

  const Residual& cost_;
  std::vector<Penalty>& rows_;
  std::vector<Exclusion> pairs_;
  Vector costs_;
  /// Holds the most that one of each variable's rows charges for flipping it.
  Vector holds_;
  /// Holds what the other couplings add to the cost of flipping a variable on, and off.
  std::vector<std::array<double, 2>> pulls_;
};

/// Tests a sample of the variables, to spare a trial of every remaining coupling.
bool may_all_exclude(const Residual& cost, const std::vector<Penalty>& rows) {
  double weakest_hold = rows.empty() ? 0 : std::numeric_limits<double>::infinity();
  for (const Penalty& row : rows)
    weakest_hold = std::min(weakest_hold, row.counts(cost) ? row.weight / 8 : 0);
  for (std::int32_t i = 0; i < cost.n; i += 1 + cost.n / 64) {
    if (!cost.all_in_row(i, [&](std::int32_t, double coupling) { return coupling > weakest_hold; }))
      return false;
  }
  return true;
}

Penalty as_penalty(const Exclusion& pair) {
  const bool sum = pair.coupling > 0;
  const double first = sum || pair.orientation == 0 ? 1 : -1;
  const double lower = sum ? pair.orientation : -1;
  return {.terms = {{pair.i, first}, {pair.j, sum ? 1 : -first}},
          .weight = std::abs(pair.coupling),
          .total = lower + 0.5,
          .lower = lower,
          .upper = lower + 1};
}

}  // namespace

std::vector<Penalty> peel_pairs(Residual& cost, std::vector<Penalty>& rows) {
  constexpr std::size_t kMostTrials = 3;
  const Vector costs = fit_totals(cost, rows, cost.linear);
  const std::vector<Gap> gaps = find_gaps(cost);
  for (const Gap& gap : std::span(gaps).first(std::min(gaps.size(), kMostTrials))) {
    // A few strong couplings among many are the tail of a distribution.
    if (rows.empty() && 10 * gap.count < cost.n) break;
    if (!gap.stepped && (&gap != gaps.data() || !may_all_exclude(cost, rows))) continue;
    std::vector<Penalty> refitted = rows;
    Trial trial(cost, refitted, gap.size);
    if (!trial.are_exclusions(costs) && !(gap.stepped && trial.are_penalties())) continue;
    rows = std::move(refitted);
    std::vector<Penalty> pairs;
    for (const Exclusion& pair : trial.pairs()) {
      pairs.push_back(as_penalty(pair));
      cost.add_square(pairs.back().terms, -pairs.back().weight);
    }
    return pairs;
  }
  return {};
}

}  // namespace quboswarm
