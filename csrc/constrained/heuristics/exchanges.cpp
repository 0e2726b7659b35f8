#include "constrained/heuristics/exchanges.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace quboswarm {

Exchanges::Exchanges(const ConstrainedFormulation& formulation, State& state,
                     const Weights& weights)
    : formulation_(formulation),
      groups_(formulation.groups),
      state_(state),
      weights_(weights),
      in_group_(groups_.groups.size()),
      in_crossing_(groups_.crossings.size()),
      pushes_(formulation.rows.size()) {
  // Each step down pairs with a step up in its group or crossing. Other pairs step the same way.
  double within = 0;
  double across = 0;
  std::vector<Term> loose;
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    const std::int32_t group = groups_.group_of[i];
    loose.assign(formulation.columns[i].begin(), formulation.columns[i].end());
    std::erase_if(loose, [&](Term entry) {
      return group != kNone && entry.index == groups_.groups[group].row;
    });
    for (const ProductTable::Partial& partial : formulation.products.partials_of(i)) {
      const bool is_new = loose.empty() || loose.back().index != partial.row;
      if (partial.row != ProductTable::kCost && is_new) loose.push_back({partial.row, 0});
    }
    loose_.add(loose);
    formulation.couplings.for_row(i, [&](std::int32_t j, double value) {
      const std::int32_t crossing = groups_.crossing_of[i];
      if (group == kNone || groups_.group_of[j] == kNone) {
        within = std::max(within, std::abs(value));
      } else if (groups_.group_of[j] == group ||
                 (crossing != kNone && groups_.crossing_of[j] == crossing)) {
        within = std::max(within, value);
      } else {
        across = std::max(across, -value);
      }
    });
  }
  leeway_ = {0, 0, within, 2 * within + across, 4 * within + 2 * across};
  constexpr double kAny = std::numeric_limits<double>::infinity();
  if (!formulation.products.empty()) leeway_ = {0, 0, kAny, kAny, kAny};
  if (formulation.has_integers) leeway_.fill(kAny);
}

void Exchanges::place(const std::vector<double>& start, Random& random) {
  state_.place(start, weights_.equality_terms());
  for (auto* lists : {&in_group_, &in_crossing_}) {
    for (Members& on : *lists) on.clear();
  }
  for (std::int32_t i = 0; i < formulation_.n; ++i) {
    if (state_.x[i] != 0) enrol(i, true);
  }
  // The groups are repaired in random order, each by its cheapest steps.
  const auto order = random.permutation(static_cast<std::int32_t>(groups_.groups.size()));
  std::vector<std::pair<double, std::int32_t>> choices;
  for (const std::int32_t group : order) {
    const auto [row, fewest, most] = groups_.groups[group];
    const auto count = static_cast<std::int32_t>(in_group_[group].size());
    const std::int32_t change = std::clamp(count, fewest, most) - count;
    if (change == 0) continue;
    const double step = change > 0 ? 1 : -1;
    choices.clear();
    for (const Term& term : formulation_.terms[row]) {
      if (state_.x[term.index] != (change > 0 ? 0 : 1)) continue;
      const Exchange alone{{{{term.index, step}}}, 1};
      const double noise = formulation_.typical_delta * random.uniform();
      choices.emplace_back(step * state_.field[term.index] + 16 * rest_of_delta(alone) + noise,
                           term.index);
    }
    std::ranges::sort(choices);
    for (const auto& choice : std::span(choices).first(std::abs(change))) {
      state_.move(choice.second, step);
      enrol(choice.second, change > 0);
    }
  }
  reweigh();
}

void Exchanges::focus(const LpSolution* lp, double share) {
  focus_ = lp != nullptr ? static_cast<int>(-std::log2(std::min(share, 1.0))) : 0;
  if (focus_ == 0) return;
  std::vector<double> sureness(formulation_.n);
  for (std::int32_t i = 0; i < formulation_.n; ++i) {
    double reduced = formulation_.linear[i];
    for (const auto [row, value] : formulation_.columns[i]) reduced += value * lp->multipliers[row];
    sureness[i] = std::abs(reduced);
  }
  order_ = order_by(formulation_.n, [&](std::int32_t i) { return sureness[i]; });
}

double Exchanges::burden_of(std::int32_t row) const {
  const Limits& limits = formulation_.rows[row];
  const double sum = state_.activities[row];
  return limits.soft() ? limits.soft_cost(limits.excess(sum)) : weights_.surplus(row, sum);
}

void Exchanges::reweigh() {
  burden_ = 0;
  for (std::int32_t row = 0; row < std::ssize(formulation_.rows); ++row) burden_ += burden_of(row);
  state_.work += 3.0 * static_cast<double>(formulation_.rows.size());
}

/// Steps an ungrouped variable alone, or against another variable in one of its rows.
bool Exchanges::propose_trade(std::int32_t v, Random random, Exchange& move) const {
  const auto can_step = [&](std::int32_t i, double step) {
    return state_.x[i] + step >= formulation_.lower[i] &&
           state_.x[i] + step <= formulation_.upper[i];
  };
  double step = random.index(2) == 0 ? 1 : -1;
  if (!can_step(v, step)) step = -step;
  move.add(v, step);
  const auto column = formulation_.columns[v];
  if (column.empty() || random.index(4) == 0) return true;
  const auto [row, own] = column[random.index(std::ssize(column))];
  const auto terms = formulation_.terms[row];
  for (int tries = 0; tries < 4; ++tries) {
    auto [j, value] = terms[random.index(std::ssize(terms))];
    if (formulation_.rows[row].dense_terms.size() >= static_cast<std::size_t>(formulation_.n)) {
      j = draw(random.bits());
      value = formulation_.rows[row].dense_terms[j];
    }
    const double against = own * value > 0 ? -step : step;
    if (j == v || groups_.group_of[j] != kNone || !can_step(j, against)) continue;
    move.add(j, against);
    break;
  }
  return true;
}

double Exchanges::rest_of_delta(const Exchange& move) {
  double delta = 0;
  for (const Term* a = move.begin(); a != move.end(); ++a) {
    if (formulation_.has_integers)
      delta += formulation_.squares[a->index] * a->value * (2 * state_.x[a->index] + a->value);
    if (!formulation_.couplings.values.empty()) {
      for (const Term* b = move.begin(); b != a; ++b)
        delta += a->value * b->value * formulation_.couplings.at(a->index, b->index);
    }
    for (const auto [row, value] : loose_[a->index]) pushes_[row] += a->value * value;
  }
  if (!formulation_.products.empty()) {
    const auto add = [&](std::int32_t row, double push) {
      (row == ProductTable::kCost ? delta : pushes_[row]) += push;
    };
    for (const auto [i, step] : move) state_.for_partials(i, step, add);
    if (move.size > 1) state_.for_overlaps({move.begin(), move.end()}, add);
  }
  std::size_t entries = 0;
  for (const Term& each : move) {
    entries += loose_[each.index].size();
    for (const auto [row, value] : loose_[each.index]) {
      const double push = std::exchange(pushes_[row], 0);
      if (push != 0) delta += weights_.price(row, state_.activities[row], push);
    }
  }
  state_.work += 20 + 5.0 * static_cast<double>(entries);
  return delta;
}

void Exchanges::take(const Exchange& move) {
  for (const auto [i, step] : move) {
    for (const Term& entry : loose_[i]) burden_ -= burden_of(entry.index);
    state_.move(i, step);
    for (const Term& entry : loose_[i]) burden_ += burden_of(entry.index);
    enrol(i, step > 0);
    state_.work += 15 + 6.0 * static_cast<double>(loose_[i].size());
  }
}

void Exchanges::enrol(std::int32_t i, bool on) {
  const auto update = [&](std::vector<Members>& lists, std::int32_t list) {
    if (list == kNone) return;
    if (on) {
      lists[list].push_back(i);
    } else {
      *std::ranges::find(lists[list], i) = lists[list].back();
      lists[list].pop_back();
    }
  };
  update(in_group_, groups_.group_of[i]);
  update(in_crossing_, groups_.crossing_of[i]);
}

}  // namespace quboswarm
