#include "movers/rows/exchanges.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace quboswarm {

Exchanges::Exchanges(const RowView& view, Point& point, const Weights& weights)
    : view_(view),
      groups_(view.groups),
      point_(point),
      weights_(weights),
      in_group_(groups_.groups.size()),
      in_column_(groups_.columns.size()),
      pushes_(view.rows.size()) {
  // An exchange has a pair in a group or column for each step off, and its other pairs go one way.
  double within = 0;
  double across = 0;
  std::vector<Term> loose;
  for (std::int32_t i = 0; i < view.n; ++i) {
    const std::int32_t group = groups_.group_of[i];
    loose.assign(view.columns[i].begin(), view.columns[i].end());
    std::erase_if(loose, [&](Term entry) {
      return group != kNone && entry.index == groups_.groups[group].row;
    });
    for (const ProductTable::Bend& bend : view.products.bends_of(i)) {
      const bool is_new = loose.empty() || loose.back().index != bend.row;
      if (bend.row != ProductTable::kCost && is_new) loose.push_back({bend.row, 0});
    }
    loose_.add(loose);
    view.couplings.for_row(i, [&](std::int32_t j, double value) {
      const std::int32_t column = groups_.column_of[i];
      if (group == kNone || groups_.group_of[j] == kNone) {
        within = std::max(within, std::abs(value));
      } else if (groups_.group_of[j] == group ||
                 (column != kNone && groups_.column_of[j] == column)) {
        within = std::max(within, value);
      } else {
        across = std::max(across, -value);
      }
    });
  }
  leeway_ = {0, 0, within, 2 * within + across, 4 * within + 2 * across};
  constexpr double kAny = std::numeric_limits<double>::infinity();
  if (!view.products.empty()) leeway_ = {0, 0, kAny, kAny, kAny};
  if (view.has_integers) leeway_.fill(kAny);
}

void Exchanges::place(const std::vector<double>& start, Random& random) {
  point_.place(start, weights_.tilt());
  for (auto* lists : {&in_group_, &in_column_}) {
    for (Members& on : *lists) on.clear();
  }
  for (std::int32_t i = 0; i < view_.n; ++i) {
    if (point_.x[i] != 0) enrol(i, true);
  }
  // The groups are mended in a random order, each by its cheapest steps.
  std::vector<std::int32_t> order(groups_.groups.size());
  for (std::int32_t k = 0; k < std::ssize(order); ++k)
    order[k] = std::exchange(order[random.index(k + 1)], k);
  std::vector<std::pair<double, std::int32_t>> choices;
  for (const std::int32_t group : order) {
    const auto [row, fewest, most] = groups_.groups[group];
    const auto count = static_cast<std::int32_t>(in_group_[group].size());
    const std::int32_t change = std::clamp(count, fewest, most) - count;
    if (change == 0) continue;
    const double step = change > 0 ? 1 : -1;
    choices.clear();
    for (const Term& term : view_.terms[row]) {
      if (point_.x[term.index] != (change > 0 ? 0 : 1)) continue;
      const Exchange alone{{{{term.index, step}}}, 1};
      const double noise = view_.typical_gain * random.uniform();
      choices.emplace_back(step * point_.field[term.index] + 16 * rest_of_gain(alone) + noise,
                           term.index);
    }
    std::ranges::sort(choices);
    for (const auto& choice : std::span(choices).first(std::abs(change))) {
      point_.move(choice.second, step);
      enrol(choice.second, change > 0);
    }
  }
  reweigh();
}

void Exchanges::focus(const Relaxed* relaxed, double share) {
  focus_ = relaxed != nullptr ? static_cast<int>(-std::log2(share)) : 0;
  if (focus_ == 0) return;
  std::vector<double> sureness(view_.n);
  for (std::int32_t i = 0; i < view_.n; ++i) {
    double reduced = view_.linear[i];
    for (const auto [row, value] : view_.columns[i]) reduced += value * relaxed->multipliers[row];
    sureness[i] = std::abs(reduced);
  }
  order_.resize(view_.n);
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::stable_sort(order_, {}, [&](std::int32_t i) { return sureness[i]; });
}

double Exchanges::burden_of(std::int32_t row) const {
  const Limits& limits = view_.rows[row];
  const double sum = point_.sums[row];
  return limits.soft() ? limits.soft_cost(limits.excess(sum)) : weights_.surplus(row, sum);
}

void Exchanges::reweigh() {
  burden_ = 0;
  for (std::int32_t row = 0; row < std::ssize(view_.rows); ++row) burden_ += burden_of(row);
  point_.work += 3.0 * static_cast<double>(view_.rows.size());
}

/// A variable in no group steps alone, or against another of one of its rows.
bool Exchanges::propose_trade(std::int32_t v, Random random, Exchange& move) const {
  const auto can_step = [&](std::int32_t i, double step) {
    return point_.x[i] + step >= view_.lower[i] && point_.x[i] + step <= view_.upper[i];
  };
  double step = random.index(2) == 0 ? 1 : -1;
  if (!can_step(v, step)) step = -step;
  move.add(v, step);
  const auto column = view_.columns[v];
  if (column.empty() || random.index(4) == 0) return true;
  const auto [row, own] = column[random.index(std::ssize(column))];
  const auto terms = view_.terms[row];
  for (int tries = 0; tries < 4; ++tries) {
    auto [j, value] = terms[random.index(std::ssize(terms))];
    if (view_.rows[row].stretch.size() >= static_cast<std::size_t>(view_.n)) {
      j = draw(random.bits());
      value = view_.rows[row].stretch[j];
    }
    const double against = own * value > 0 ? -step : step;
    if (j == v || groups_.group_of[j] != kNone || !can_step(j, against)) continue;
    move.add(j, against);
    break;
  }
  return true;
}

double Exchanges::rest_of_gain(const Exchange& move) {
  double gain = 0;
  for (const Term* a = move.begin(); a != move.end(); ++a) {
    if (view_.has_integers)
      gain += view_.squares[a->index] * a->value * (2 * point_.x[a->index] + a->value);
    if (!view_.couplings.values.empty()) {
      for (const Term* b = move.begin(); b != a; ++b)
        gain += a->value * b->value * view_.couplings.at(a->index, b->index);
    }
    for (const auto [row, value] : loose_[a->index]) pushes_[row] += a->value * value;
  }
  if (!view_.products.empty()) {
    const auto add = [&](std::int32_t row, double push) {
      (row == ProductTable::kCost ? gain : pushes_[row]) += push;
    };
    for (const auto [i, step] : move) point_.for_bends(i, step, add);
    if (move.size > 1) point_.for_overlaps({move.begin(), move.end()}, add);
  }
  std::size_t entries = 0;
  for (const Term& each : move) {
    entries += loose_[each.index].size();
    for (const auto [row, value] : loose_[each.index]) {
      const double push = std::exchange(pushes_[row], 0);
      if (push != 0) gain += weights_.price(row, point_.sums[row], push);
    }
  }
  point_.work += 20 + 5.0 * static_cast<double>(entries);
  return gain;
}

void Exchanges::take(const Exchange& move) {
  for (const auto [i, step] : move) {
    for (const Term& entry : loose_[i]) burden_ -= burden_of(entry.index);
    point_.move(i, step);
    for (const Term& entry : loose_[i]) burden_ += burden_of(entry.index);
    enrol(i, step > 0);
    point_.work += 15 + 6.0 * static_cast<double>(loose_[i].size());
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
  update(in_column_, groups_.column_of[i]);
}

}  // namespace quboswarm
