#include "movers/rows/move_table.hpp"

#include <cmath>
#include <limits>

namespace quboswarm {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

}  // namespace

MoveTable::MoveTable(const RowView& view, Point& point, Weights& weights)
    : view_(view),
      point_(point),
      weights_(weights),
      jumper_(view),
      step_(view.stride, 0.0),
      bias_(view.stride, kNever),
      penalty_(step_),
      ranks_(view.stride),
      stale_(view.n) {
  for (std::int32_t i = 0; i < view.n; ++i) {
    if (!view.is_bit(i)) integers_.push_back(i);
  }
}

void MoveTable::rebuild() {
  for (std::int32_t i = 0; i < view_.n; ++i) choose_move(i);
  stale_.clear();
  ranks_.touch_all();
}

double MoveTable::penalty_of(std::int32_t i, double step) const {
  double penalty = view_.squares[i] * step * (2 * point_.x[i] + step);
  for (const auto [row, value] : view_.columns[i]) {
    penalty += weights_.price(row, point_.sums[row], value * step);
  }
  point_.for_bends(i, step, [&](std::int32_t row, double push) {
    penalty += row == ProductTable::kCost ? push : weights_.price(row, point_.sums[row], push);
    point_.work += 6;
  });
  return penalty;
}

double MoveTable::jump_of(std::int32_t i) {
  double best = jumper_.best_step(point_, weights_, i);
  const auto is_power = [](const ProductTable::Bend& bend) { return bend.power > 1; };
  if (std::ranges::none_of(view_.products.bends_of(i), is_power)) return best;
  // The jumper takes every row for straight, so steps of each size are tried beside its own.
  const auto gain_of = [&](double step) { return step * point_.field[i] + penalty_of(i, step); };
  double least = gain_of(best);
  for (const double end : {view_.lower[i], view_.upper[i]}) {
    const double room = end - point_.x[i];
    for (int doublings = 0; std::ldexp(1.0, doublings) < 2 * std::abs(room); ++doublings) {
      const double step = std::copysign(std::min(std::ldexp(1.0, doublings), std::abs(room)), room);
      const double gain = gain_of(step);
      if (gain >= least) continue;
      least = gain;
      best = step;
    }
  }
  return best;
}

void MoveTable::choose_move(std::int32_t i) {
  const bool bit = view_.is_bit(i);
  step_[i] = bit ? 1 - 2 * point_.x[i] : jump_of(i);
  penalty_[i] = penalty_of(i, step_[i]);
  ranks_.touch(i);
  point_.work += (bit ? 4 : 24) * static_cast<double>(view_.columns[i].size() + 2);
}

std::int32_t MoveTable::best() {
  for (const std::int32_t i : stale_.members()) choose_move(i);
  stale_.clear();

  return ranks_.least({step_.data(), point_.field.data(), penalty_.data(), bias_.data(), nullptr},
                      point_.work);
}

void MoveTable::take(std::int32_t i) {
  const auto column = view_.columns[i];
  old_sums_.clear();
  for (const Term& entry : column) old_sums_.push_back(point_.sums[entry.index]);
  point_.move(i, step_[i]);
  for (std::size_t k = 0; k < column.size(); ++k) {
    reprice(column[k].index, old_sums_[k], weights_[column[k].index]);
  }
  if (view_.couplings.dense()) {
    touch_all();
  } else {
    view_.couplings.for_row(i, [&](std::int32_t j, double /*value*/) { touch(j); });
    point_.work += static_cast<double>(view_.couplings.stored(i).size());
  }
  if (!view_.products.empty()) touch_products(i);
  choose_move(i);
}

void MoveTable::touch_products(std::int32_t i) {
  for (const ProductTable::Bend& bend : view_.products.bends_of(i)) {
    if (bend.row != ProductTable::kCost) touch_bent(bend.row);
  }
  if (4 * view_.products.reach[i] > view_.n) return touch_all();
  view_.products.for_partners(i, [&](std::int32_t j) { touch(j); });
  point_.work += view_.products.reach[i];
}

void MoveTable::touch_bent(std::int32_t row) {
  for (const std::int32_t i : view_.rows[row].bent_by) stale_.set(i, true);
  point_.work += static_cast<double>(view_.rows[row].bent_by.size());
}

void MoveTable::raise(std::int32_t row, double factor) {
  const Weights::Pair old = weights_[row];
  weights_.raise(row, point_.sums[row], factor);
  reprice(row, point_.sums[row], old);
}

void MoveTable::lower(double factor) {
  for (std::int32_t row = 0; row < std::ssize(view_.rows); ++row) {
    const Weights::Pair old = weights_[row];
    weights_.lower(row, factor);
    if (weights_[row] != old) reprice(row, point_.sums[row], old);
  }
  point_.work += 3.0 * static_cast<double>(view_.rows.size());
}

void MoveTable::touch_all() {
  ranks_.touch_all();
  for (const std::int32_t i : integers_) stale_.set(i, true);
}

void MoveTable::touch_row(std::int32_t row) {
  const RowView::Row& own = view_.rows[row];
  const auto length = static_cast<std::int32_t>(own.stretch.size());
  if (2 * length > view_.n) ranks_.touch_all();
  if (length > 0 && !ranks_.all_touched()) {
    for (std::int32_t block = own.first / kBlock; block * kBlock < own.first + length; ++block)
      ranks_.touch(block * kBlock);
  }
  if (length > 0 && !view_.has_integers) return;
  for (const Term& term : view_.terms[row]) {
    if (!ranks_.all_touched()) ranks_.touch(term.index);
    if (view_.has_integers && !view_.is_bit(term.index)) stale_.set(term.index, true);
  }
}

void MoveTable::reprice(std::int32_t row, double old_sum, const Weights::Pair& old_weights) {
  const RowView::Row& own = view_.rows[row];
  point_.work += 10;
  if (!own.bent_by.empty()) return touch_bent(row);
  if (own.is_curved()) return reprice_squared(row, old_sum);
  double* const prices = penalty_.data();
  const double sum = point_.sums[row];
  bool changed = false;
  for (const int side : {0, 1}) {
    const double sign = 2 * side - 1;
    const double limit = side == 1 ? own.upper : own.lower;
    const cpu::SideChange change{sign, sign * (old_sum - limit), old_weights[side],
                                 sign * (sum - limit), weights_[row][side]};
    // Far from its limit, either way, no single move can tell that the sum has changed.
    const auto clipped = [&](double excess) { return std::clamp(excess, -own.reach, own.reach); };
    const double before = clipped(change.old_excess);
    if (before == clipped(change.new_excess) &&
        (before == -own.reach || change.old_weight == change.new_weight))
      continue;
    changed = true;
    if (own.stretch.empty()) {
      for (const auto [j, value] : view_.terms[row]) prices[j] += change(value * step_[j]);
      point_.work += 2.5 * static_cast<double>(view_.terms[row].size());
    } else {
      kernels_.reprice(prices + own.first, own.stretch.data(), step_.data() + own.first,
                       own.stretch.size(), change);
      point_.work += 10 + 0.4 * static_cast<double>(own.stretch.size());
    }
  }
  if (changed) touch_row(row);
}

void MoveTable::reprice_squared(std::int32_t row, double old_sum) {
  for (const auto [j, value] : view_.terms[row]) {
    const double push = value * step_[j];
    penalty_[j] += weights_.price(row, point_.sums[row], push) - weights_.price(row, old_sum, push);
  }
  point_.work += 6.0 * static_cast<double>(view_.terms[row].size());
  touch_row(row);
}

}  // namespace quboswarm
