// A one-hot group is a categorical variable, and its bits are its cases. Two groups are contracted
// by tying each case to the one that it attracts most, whatever order the model lists them in.
#include "constrained/heuristics/coarsening.hpp"

#include <algorithm>
#include <cmath>

#include "base/index_set.hpp"

namespace quboswarm {
namespace {

constexpr std::int32_t kNone = Groups::kNone;

class Tying final : public PostsolveStep {
 public:
  explicit Tying(std::vector<std::int32_t> places, std::size_t count)
      : places_(std::move(places)), count_(count) {}

  [[nodiscard]] Solution apply(const Solution& x) const override {
    Solution tied(count_);
    for (std::size_t i = 0; i < x.size(); ++i) tied[places_[i]] = x[i];
    return tied;
  }

  [[nodiscard]] Solution undo(const Solution& x) const override { return pick(x, places_); }

 private:
  std::vector<std::int32_t> places_;
  std::size_t count_;
};

/// Returns the row of a variable's one-hot group, or kNone.
std::int32_t one_hot_row(const ConstrainedFormulation& formulation, std::int32_t i) {
  const std::int32_t group = formulation.groups.group_of[i];
  if (group == kNone) return kNone;
  const Groups::Group& own = formulation.groups.groups[group];
  return own.fewest == 1 && own.most == 1 ? own.row : kNone;
}

/// This builds a matching of variables, in which a group is matched as a whole.
class Matching {
 public:
  Matching(const ConstrainedFormulation& formulation, const Solution& keeping)
      : partners(formulation.n, kNone),
        formulation_(formulation),
        keeping_(keeping),
        sizes_(formulation.n, 1),
        couplings_(formulation.n),
        rows_(formulation.rows.size()) {}

  /// Makes variables with heavy couplings less attractive, so that the contracted ones stay even.
  void weigh(Random& random) {
    for (std::int32_t i = 0; i < formulation_.n; ++i) {
      sizes_[i] = 0;
      for (const double value : formulation_.couplings.stored(i)) sizes_[i] += std::abs(value);
      sizes_[i] *= 1 + 0.1 * random.uniform();
    }
  }

  /// Matches a bit or its whole group, if need be with itself. Returns whether it found another.
  bool match(std::int32_t i) {
    const std::int32_t row = one_hot_row(formulation_, i);
    if (row != kNone) return match_group(formulation_.terms[row], i);
    std::int32_t best = i;
    double strongest = 0;
    formulation_.couplings.for_row(i, [&](std::int32_t j, double value) {
      if (value >= 0 || -value <= strongest * sizes_[j] || !may_tie(i, j) ||
          one_hot_row(formulation_, j) != kNone)
        return;
      strongest = -value / sizes_[j];
      best = j;
    });
    partners[i] = best;
    partners[best] = i;
    return best != i;
  }

  std::vector<std::int32_t> partners;

 private:
  [[nodiscard]] bool may_tie(std::int32_t i, std::int32_t j) const {
    return partners[j] == kNone && (keeping_.empty() || keeping_[i] == keeping_[j]);
  }

  /// Returns the case of least coupling, and by how much it is less than the next.
  template <class Coupling>
  static Term favourite(std::span<const Term> cases, Coupling coupling) {
    Term least{kNone, kInfinity};
    double second = kInfinity;
    for (const Term& each : cases) {
      const double value = coupling(each.index);
      second = std::min(second, std::max(value, least.value));
      if (value < least.value) least = {each.index, value};
    }
    return {least.index, second - least.value};
  }

  /// Returns the row of the free group of this size that attracts case i most, or kNone.
  std::int32_t nearest_group(std::int32_t i, std::size_t size) {
    formulation_.couplings.for_row(i, [&](std::int32_t j, double value) {
      couplings_[j] = value;
      const std::int32_t row =
          value != 0 && partners[j] == kNone ? one_hot_row(formulation_, j) : kNone;
      if (row != kNone && formulation_.terms[row].size() == size) rows_.set(row, true);
    });
    std::int32_t best = kNone;
    double strongest = 0;
    for (const std::int32_t row : rows_.members()) {
      const auto [j, pull] =
          favourite(formulation_.terms[row], [&](std::int32_t k) { return couplings_[k]; });
      if (pull <= strongest * sizes_[j] || !may_tie(i, j)) continue;
      strongest = pull / sizes_[j];
      best = row;
    }
    formulation_.couplings.for_row(i, [&](std::int32_t j, double) { couplings_[j] = 0; });
    rows_.clear();
    return best;
  }

  bool match_group(std::span<const Term> cases, std::int32_t lead) {
    for (const Term& each : cases) {
      partners[each.index] = each.index;
      if (!keeping_.empty() && keeping_[each.index] != 0) lead = each.index;
    }
    const std::int32_t row = nearest_group(lead, cases.size());
    if (row == kNone) return false;
    const auto others = formulation_.terms[row];
    const bool is_matched = std::ranges::all_of(cases, [&](const Term& each) {
      const std::int32_t i = each.index;
      const auto [j, pull] =
          favourite(others, [&](std::int32_t k) { return formulation_.couplings.at(i, k); });
      if (pull == 0 || !may_tie(i, j)) return false;
      partners[j] = i;
      return true;
    });
    for (const Term& each : others) {
      if (is_matched) {
        partners[partners[each.index]] = each.index;
      } else {
        partners[each.index] = kNone;
      }
    }
    return is_matched;
  }

  const ConstrainedFormulation& formulation_;
  const Solution& keeping_;
  std::vector<double> sizes_;
  /// These hold one variable's couplings and its neighbouring groups, for a moment.
  std::vector<double> couplings_;
  IndexSet rows_;
};

Rows tie_rows(const ConstrainedFormulation& formulation, const std::vector<std::int32_t>& places) {
  const Rows& old = formulation.problem.model->rows();
  Rows rows;
  std::vector<bool> has_group(places.size());
  for (std::int32_t row = 0; row < old.size(); ++row) {
    std::vector<Term> terms;
    for (const auto [i, value] : old.terms[row]) terms.push_back({places[i], value});
    Limits limits = old.limits[row];
    const std::int32_t group =
        terms.empty() ? kNone : one_hot_row(formulation, old.terms[row][0].index);
    const auto is_same = [](Term a, Term b) { return a.index == b.index && a.value == b.value; };
    if (group != kNone && limits.lower == limits.upper && !limits.soft() &&
        std::ranges::equal(old.terms[row], formulation.terms[group], is_same)) {
      if (has_group[terms[0].index]) continue;
      for (const Term& term : terms) has_group[term.index] = true;
    } else if (!limits.soft()) {
      limits.lower -= heaviest_of(old.terms[row]) / 2;
      limits.upper += heaviest_of(old.terms[row]) / 2;
    }
    rows.add(terms, limits);
  }
  return rows;
}

/// `firsts` has the lesser variable of each pair.
Model tie_objective(const Model& model, const std::vector<std::int32_t>& firsts,
                    const std::vector<std::int32_t>& partners,
                    const std::vector<std::int32_t>& places, Checkpoint& checkpoint) {
  auto couplings = Matrix<double>::empty(model.nonzeros() / 2);
  std::vector<double> linear;
  std::vector<double> sums(firsts.size());
  std::vector<std::int32_t> touched;
  for (const std::int32_t first : firsts) {
    double own = 0;
    for (const std::int32_t i : {first, partners[first]}) {
      checkpoint.pass(model.couplings().stored(i).size());
      own += model.linear()[i] + model.square(i);
      model.couplings().for_row(i, [&](std::int32_t j, double value) {
        if (value != 0 && sums[places[j]] == 0) touched.push_back(places[j]);
        sums[places[j]] += value;
      });
      if (partners[first] == first) break;
    }
    linear.push_back(own + std::exchange(sums[places[first]], 0) / 2);
    std::ranges::sort(touched);
    for (const std::int32_t j : touched) {
      if (sums[j] != 0) couplings.add(j, std::exchange(sums[j], 0));
    }
    couplings.end_row();
    touched.clear();
  }
  return {
      Form::binary, std::move(couplings), std::move(linear), {model.offset(), model.sense() < 0}};
}

}  // namespace

bool groups_attract(const ConstrainedFormulation& formulation) {
  constexpr std::int32_t kSamples = 8;
  const Solution none;
  Matching matching(formulation, none);
  std::int32_t balance = 0;
  for (std::int32_t k = 0; k < kSamples; ++k) {
    const auto i = static_cast<std::int32_t>(below(mix(k + 1), formulation.n));
    if (matching.partners[i] == kNone)
      balance += one_hot_row(formulation, i) != kNone && matching.match(i) ? 1 : -1;
  }
  return balance > 0;
}

std::int32_t count_decisions(const ConstrainedFormulation& formulation) {
  std::int32_t count = 0;
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    const std::int32_t row = one_hot_row(formulation, i);
    count += row == kNone || formulation.terms[row][0].index == i ? 1 : 0;
  }
  return count;
}

std::optional<Presolved> coarsen(const ConstrainedFormulation& formulation, const Solution& keeping,
                                 Random& random, Checkpoint& checkpoint) {
  Matching matching(formulation, keeping);
  matching.weigh(random);
  const std::vector<std::int32_t>& partners = matching.partners;
  for (const std::int32_t i : random.permutation(formulation.n)) {
    if (partners[i] != kNone) continue;
    checkpoint.pass(formulation.couplings.stored(i).size());
    matching.match(i);
  }
  std::vector<std::int32_t> firsts;
  std::vector<std::int32_t> places(formulation.n);
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    if (partners[i] < i) continue;
    places[i] = places[partners[i]] = static_cast<std::int32_t>(firsts.size());
    firsts.push_back(i);
  }
  if (10 * std::ssize(firsts) > 9 * std::int64_t{formulation.n}) return std::nullopt;

  Presolved problem = formulation.problem;
  auto coarse =
      std::make_shared<Model>(tie_objective(*problem.model, firsts, partners, places, checkpoint),
                              Extras{.rows = tie_rows(formulation, places)});
  problem.advance(std::move(coarse), std::make_shared<Tying>(std::move(places), firsts.size()));
  problem.is_relaxed = true;
  return problem;
}

}  // namespace quboswarm
