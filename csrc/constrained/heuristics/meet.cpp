// This is meet-in-the-middle (Horowitz and Sahni, 1974) for equalities with unequal coefficients,
// which few sets of steps satisfy. It splits the steps in two, lists each half's sets by activity,
// and joins the lists. Ours keeps only the cheapest sets, so it is exact only if sums are few.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "constrained/heuristics/constrained_heuristic.hpp"

namespace quboswarm {
namespace {

/// Returns whether a row is so tight that almost any single step violates it.
bool is_narrow(const ConstrainedFormulation::Row& row) {
  return !row.soft() && row.upper - row.lower < row.reach / 2;
}

/// A set of steps adds this to two random combinations of the narrow rows and to the reduced cost.
struct Sums {
  double key = 0;
  double check = 0;
  double cost = 0;
  std::uint64_t steps = 0;

  Sums operator+(const Sums& other) const {
    return {key + other.key, check + other.check, cost + other.cost, steps | other.steps};
  }
};

/// A half lists the cheapest set of its up to 64 steps for each key, sorted by key.
class Half {
 public:
  explicit Half(std::size_t room) : room_(room) {}

  /// Adds a step. Returns how many sets it read.
  std::size_t add(Term step, Sums sums, double tolerance) {
    if (steps.size() == 64 || sums.cost >= cutoff_) return 0;
    sums.steps = std::uint64_t{1} << steps.size();
    steps.push_back(step);
    merged_.clear();
    const auto keep = [&](const Sums& set) {
      if (set.cost >= cutoff_) return;
      if (merged_.empty() || set.key - merged_.back().key > tolerance) {
        merged_.push_back(set);
      } else if (set.cost < merged_.back().cost) {
        merged_.back() = set;
      }
    };
    auto without = sets.begin();
    for (const Sums& set : sets) {
      const Sums with = set + sums;
      for (; without != sets.end() && without->key <= with.key; ++without) keep(*without);
      keep(with);
    }
    std::for_each(without, sets.end(), keep);
    sets.swap(merged_);
    if (sets.size() > room_) lower_bar();
    return merged_.size();
  }

  std::vector<Term> steps;
  std::vector<Sums> sets{{}};

 private:
  void lower_bar() {
    constexpr std::size_t kSample = 63;
    std::array<double, kSample> costs{};
    for (std::size_t k = 0; k < kSample; ++k) costs[k] = sets[k * sets.size() / kSample].cost;
    std::ranges::sort(costs);
    cutoff_ = costs[kSample * room_ / sets.size()];
    std::erase_if(sets, [&](const Sums& set) { return set.cost > cutoff_; });
  }

  std::size_t room_;
  double cutoff_ = std::numeric_limits<double>::infinity();
  std::vector<Sums> merged_;
};

class Meeting final : public ConstrainedHeuristic {
 public:
  using ConstrainedHeuristic::ConstrainedHeuristic;

  [[nodiscard]] Prior prior() const override {
    constexpr std::size_t kFewRows = 8;
    const bool suits = formulation_.rows.size() <= kFewRows &&
                       formulation_.problem.model->nonzeros() == 0 &&
                       std::ranges::all_of(formulation_.rows, is_narrow);
    // With no cost to guide it, the lists must span the sums, or hold every set.
    double bits = 0;
    for (const ConstrainedFormulation::Row& row : formulation_.rows)
      bits += std::log2(row.reach * formulation_.n / (row.integral ? 1 : row.upper - row.lower));
    const double sets = std::exp2(std::min<double>(bits, formulation_.n) / 2);
    const Work blind = std::min(10 * kWorkPerSet * sets, kLongestRun / 10);
    return prior_of(suits ? Prior::kStructured : Prior::kPoor,
                    formulation_.is_linear ? 100 : std::max(blind / pass_, 1.0));
  }

 private:
  static constexpr Work kWorkPerSet = 12;
  static constexpr Work kLongestRun = 1e8;

  [[nodiscard]] Work run_work(Work work, bool /*from_elite*/, Random& /*random*/) const override {
    return std::min(work, kLongestRun);
  }

  void execute(const std::vector<double>& start, Work work, Random& random) override {
    const Work end = state_.work + 2 * work;
    state_.place(start.empty() ? random_start(random) : start, {});
    note();
    const std::vector<std::pair<Term, Sums>> steps = list_steps(random);
    // Without costs, a list doubles until it is full, and then takes no more steps.
    const double rounds = formulation_.is_linear ? 40 : 5;
    const auto room = static_cast<std::size_t>(std::max(work / kWorkPerSet / rounds, 64.0));
    std::array halves{Half(room), Half(room)};
    for (std::size_t k = 0; k < steps.size() && going(end); ++k) {
      Half& half = halves[k % 2];
      if (!formulation_.is_linear && 2 * half.sets.size() > room) continue;
      state_.work +=
          kWorkPerSet * static_cast<double>(half.add(steps[k].first, steps[k].second, rounding_));
    }
    for (const auto& [cost, masks] : join(halves[0].sets, halves[1].sets, end + work)) {
      const auto move = [&](double direction) {
        for (const int side : {0, 1}) {
          for (std::uint64_t mask = masks[side]; mask != 0; mask &= mask - 1) {
            const auto [i, step] = halves[side].steps[std::countr_zero(mask)];
            state_.move(i, direction * step);
          }
        }
      };
      move(1);
      note();
      move(-1);
    }
  }

  /// Returns each variable's steps up and down, cheapest first, and sets `wanted_` and `window_`.
  std::vector<std::pair<Term, Sums>> list_steps(Random& random) {
    std::vector<Sums> mixtures(formulation_.rows.size());
    wanted_ = window_ = {};
    rounding_ = 0;
    for (std::size_t r = 0; r < mixtures.size(); ++r) {
      const ConstrainedFormulation::Row& row = formulation_.rows[r];
      mixtures[r].cost = lp_ ? lp_->multipliers[r] : 0;
      if (!is_narrow(row)) continue;
      mixtures[r].key = random.between(0.5, 1) / row.reach;
      mixtures[r].check = (2 * random.uniform() - 1) / row.reach;
      const double missing = (row.lower + row.upper) / 2 - state_.activities[r];
      const double play = (row.upper - row.lower) / 2 + 1e-11 * row.reach;
      wanted_ = wanted_ + Sums{mixtures[r].key * missing, mixtures[r].check * missing};
      window_ = window_ + Sums{mixtures[r].key * play, std::abs(mixtures[r].check) * play};
      rounding_ += 1e-13;
    }
    const double noise =
        formulation_.typical_delta * random.between(1e-4, formulation_.is_linear ? 1e-2 : 1);
    std::vector<std::pair<Term, Sums>> steps;
    for (std::int32_t i = 0; i < formulation_.n; ++i) {
      Sums up{.cost = state_.field[i] + 2 * formulation_.squares[i] * state_.x[i]};
      for (const auto [row, value] : formulation_.columns[i]) {
        const Sums& mixture = mixtures[row];
        up = up + Sums{value * mixture.key, value * mixture.check, value * mixture.cost};
      }
      for (const double step : {1, -1}) {
        if (state_.x[i] == (step > 0 ? formulation_.upper[i] : formulation_.lower[i])) continue;
        const double cost = step * up.cost + formulation_.squares[i] + noise * random.uniform();
        steps.push_back({{i, step}, {step * up.key, step * up.check, cost}});
      }
    }
    std::ranges::stable_sort(steps, {}, [](const auto& step) { return step.second.cost; });
    state_.work += pass_ + 50.0 * static_cast<double>(steps.size());
    return steps;
  }

  using Match = std::pair<double, std::array<std::uint64_t, 2>>;

  /// Returns the cheapest few pairs of sets that add up to `wanted_`.
  std::vector<Match> join(const std::vector<Sums>& first, const std::vector<Sums>& second,
                          Work end) {
    constexpr std::size_t kKept = 16;
    std::vector<Match> matches;
    auto top = second.rbegin();
    for (const Sums& a : first) {
      while (top != second.rend() && a.key + top->key > wanted_.key + window_.key) ++top;
      auto b = top;
      for (; b != second.rend() && a.key + b->key >= wanted_.key - window_.key; ++b) {
        if (std::abs(a.check + b->check - wanted_.check) > window_.check) continue;
        const Match match{a.cost + b->cost, {a.steps, b->steps}};
        if (matches.size() == kKept && match.first >= matches.back().first) continue;
        matches.insert(std::ranges::upper_bound(matches, match), match);
        if (matches.size() > kKept) matches.pop_back();
      }
      state_.work += 8 + 2.0 * static_cast<double>(b - top);
      if (!going(end)) break;
    }
    return matches;
  }

  /// The steps must add up to `wanted_`, within `window_`.
  Sums wanted_, window_;
  /// Keys that differ by less than this count as equal.
  double rounding_ = 0;
};

}  // namespace

std::unique_ptr<Heuristic> make_meet(const Setup& setup) {
  const ConstrainedFormulation* const formulation = setup.formulations.constrained.get();
  if (formulation == nullptr || !formulation->products.empty()) return nullptr;
  for (std::int32_t row = 0; row < formulation->terms.size(); ++row) {
    const auto terms = formulation->terms[row];
    const auto differs = [&](Term term) {
      return std::abs(term.value) != std::abs(terms[0].value);
    };
    if (is_narrow(formulation->rows[row]) && std::ranges::any_of(terms, differs))
      return std::make_unique<Meeting>(setup);
  }
  return nullptr;
}

}  // namespace quboswarm
