#include "constrained/heuristics/move_table.hpp"

#include <cmath>
#include <limits>

#include "base/checks.hpp"

namespace quboswarm {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

}  // namespace

MoveTable::MoveTable(const ConstrainedFormulation& formulation, State& state, Weights& weights)
    : formulation_(formulation),
      state_(state),
      weights_(weights),
      jumper_(formulation),
      step_(formulation.stride, 0.0),
      bias_(formulation.stride, kNever),
      penalty_(step_),
      ranks_(formulation.stride),
      stale_(formulation.n) {
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    if (!formulation.is_bit(i)) integers_.push_back(i);
  }
}

void MoveTable::rebuild() {
  for (std::int32_t i = 0; i < formulation_.n; ++i) choose_move(i);
  stale_.clear();
  ranks_.touch_all();
}

void MoveTable::check() const {
  // Weights may have been a billion times their prices, which leaves this share of rounding.
  constexpr double kShare = 1e-4;
  const Work work = state_.work;
  std::vector<bool> is_stale(formulation_.n);
  for (const std::int32_t i : stale_.members()) is_stale[i] = true;
  for (std::int32_t i = 0; i < formulation_.n; ++i) {
    if (is_stale[i]) continue;
    double size = formulation_.typical_delta + std::abs(penalty_[i]);
    for (const Term& entry : formulation_.columns[i]) {
      const ConstrainedFormulation::Row& row = formulation_.rows[entry.index];
      size += (row.reach + row.excess(state_.activities[entry.index])) *
              std::max(row.price, row.soft_weight);
    }
    ensure_near(penalty_[i], penalty_of(i, step_[i]), kShare * size + formulation_.drift(),
                "a delta");
  }
  state_.work = work;
}

double MoveTable::penalty_of(std::int32_t i, double step) const {
  double penalty = formulation_.squares[i] * step * (2 * state_.x[i] + step);
  for (const auto [row, value] : formulation_.columns[i]) {
    penalty += weights_.price(row, state_.activities[row], value * step);
  }
  state_.for_partials(i, step, [&](std::int32_t row, double push) {
    penalty +=
        row == ProductTable::kCost ? push : weights_.price(row, state_.activities[row], push);
    state_.work += 6;
  });
  return penalty;
}

double MoveTable::jump_of(std::int32_t i) {
  double best = jumper_.best_step(state_, weights_, i);
  const auto is_power = [](const ProductTable::Partial& partial) { return partial.power > 1; };
  if (std::ranges::none_of(formulation_.products.partials_of(i), is_power)) return best;
  // The jumper treats every row as linear, so steps of doubling size are also tried.
  const auto delta_of = [&](double step) { return step * state_.field[i] + penalty_of(i, step); };
  double least = delta_of(best);
  for (const double end : {formulation_.lower[i], formulation_.upper[i]}) {
    const double room = end - state_.x[i];
    for (int doublings = 0; std::ldexp(1.0, doublings) < 2 * std::abs(room); ++doublings) {
      const double step = std::copysign(std::min(std::ldexp(1.0, doublings), std::abs(room)), room);
      const double delta = delta_of(step);
      if (delta >= least) continue;
      least = delta;
      best = step;
    }
  }
  return best;
}

void MoveTable::choose_move(std::int32_t i) {
  const bool bit = formulation_.is_bit(i);
  step_[i] = bit ? 1 - 2 * state_.x[i] : jump_of(i);
  penalty_[i] = penalty_of(i, step_[i]);
  ranks_.touch(i);
  state_.work += (bit ? 4 : 24) * static_cast<double>(formulation_.columns[i].size() + 2);
}

std::int32_t MoveTable::best() {
  for (const std::int32_t i : stale_.members()) choose_move(i);
  stale_.clear();

  return ranks_.least({step_.data(), state_.field.data(), penalty_.data(), bias_.data(), nullptr},
                      state_.work);
}

void MoveTable::take(std::int32_t i) {
  const auto column = formulation_.columns[i];
  old_sums_.clear();
  for (const Term& entry : column) old_sums_.push_back(state_.activities[entry.index]);
  state_.move(i, step_[i]);
  for (std::size_t k = 0; k < column.size(); ++k) {
    reprice(column[k].index, old_sums_[k], weights_[column[k].index]);
  }
  if (formulation_.couplings.dense()) {
    touch_all();
  } else {
    formulation_.couplings.for_row(i, [&](std::int32_t j, double /*value*/) { touch(j); });
    state_.work += static_cast<double>(formulation_.couplings.stored(i).size());
  }
  if (!formulation_.products.empty()) touch_products(i);
  choose_move(i);
}

void MoveTable::touch_products(std::int32_t i) {
  for (const ProductTable::Partial& partial : formulation_.products.partials_of(i)) {
    if (partial.row != ProductTable::kCost) touch_nonlinear(partial.row);
  }
  if (4 * formulation_.products.reach[i] > formulation_.n) return touch_all();
  formulation_.products.for_partners(i, [&](std::int32_t j) { touch(j); });
  state_.work += formulation_.products.reach[i];
}

void MoveTable::touch_nonlinear(std::int32_t row) {
  for (const std::int32_t i : formulation_.rows[row].nonlinear_in) stale_.set(i, true);
  state_.work += static_cast<double>(formulation_.rows[row].nonlinear_in.size());
}

void MoveTable::raise(std::int32_t row, double factor) {
  const Weights::Pair old = weights_[row];
  weights_.raise(row, state_.activities[row], factor);
  reprice(row, state_.activities[row], old);
}

void MoveTable::lower(double factor) {
  for (std::int32_t row = 0; row < std::ssize(formulation_.rows); ++row) {
    const Weights::Pair old = weights_[row];
    weights_.lower(row, factor);
    if (weights_[row] != old) reprice(row, state_.activities[row], old);
  }
  state_.work += 3.0 * static_cast<double>(formulation_.rows.size());
}

void MoveTable::touch_all() {
  ranks_.touch_all();
  for (const std::int32_t i : integers_) stale_.set(i, true);
}

void MoveTable::touch_row(std::int32_t row) {
  const ConstrainedFormulation::Row& own = formulation_.rows[row];
  const auto length = static_cast<std::int32_t>(own.dense_terms.size());
  if (2 * length > formulation_.n) ranks_.touch_all();
  if (length > 0 && !ranks_.all_touched()) {
    for (std::int32_t block = own.first / kBlock; block * kBlock < own.first + length; ++block)
      ranks_.touch(block * kBlock);
  }
  if (length > 0 && !formulation_.has_integers) return;
  for (const Term& term : formulation_.terms[row]) {
    if (!ranks_.all_touched()) ranks_.touch(term.index);
    if (formulation_.has_integers && !formulation_.is_bit(term.index)) stale_.set(term.index, true);
  }
}

void MoveTable::reprice(std::int32_t row, double old_sum, const Weights::Pair& old_weights) {
  const ConstrainedFormulation::Row& own = formulation_.rows[row];
  state_.work += 10;
  if (!own.nonlinear_in.empty()) return touch_nonlinear(row);
  if (own.is_curved()) return reprice_squared(row, old_sum);
  double* const prices = penalty_.data();
  const double sum = state_.activities[row];
  bool changed = false;
  for (const int side : {0, 1}) {
    const double sign = 2 * side - 1;
    const double limit = side == 1 ? own.upper : own.lower;
    const cpu::SideChange change{sign, sign * (old_sum - limit), old_weights[side],
                                 sign * (sum - limit), weights_[row][side]};
    // Far from the limit on either side, a change of activity alters no single move's penalty.
    const auto clipped = [&](double excess) { return std::clamp(excess, -own.reach, own.reach); };
    const double before = clipped(change.old_excess);
    if (before == clipped(change.new_excess) &&
        (before == -own.reach || change.old_weight == change.new_weight))
      continue;
    changed = true;
    if (own.dense_terms.empty()) {
      for (const auto [j, value] : formulation_.terms[row]) prices[j] += change(value * step_[j]);
      state_.work += 2.5 * static_cast<double>(formulation_.terms[row].size());
    } else {
      kernels_.reprice(prices + own.first, own.dense_terms.data(), step_.data() + own.first,
                       own.dense_terms.size(), change);
      state_.work += 10 + 0.4 * static_cast<double>(own.dense_terms.size());
    }
  }
  if (changed) touch_row(row);
}

void MoveTable::reprice_squared(std::int32_t row, double old_sum) {
  for (const auto [j, value] : formulation_.terms[row]) {
    const double push = value * step_[j];
    penalty_[j] +=
        weights_.price(row, state_.activities[row], push) - weights_.price(row, old_sum, push);
  }
  state_.work += 6.0 * static_cast<double>(formulation_.terms[row].size());
  touch_row(row);
}

}  // namespace quboswarm
