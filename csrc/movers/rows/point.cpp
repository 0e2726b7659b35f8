#include "movers/rows/point.hpp"

#include <algorithm>
#include <limits>

namespace quboswarm {

namespace {

/// It stops growing at the row's limits, so that rounding does not swamp the cost.
double inner_cost(const RowView::Row& row, double sum) {
  if (!row.inner) return 0;
  return row.inner->soft_cost(row.inner->excess(std::clamp(sum, row.lower, row.upper)));
}

}  // namespace

Point::Point(const RowView& view, std::int32_t wanted)
    : view_(view),
      wanted_(wanted),
      products_(view.products),
      broken_(view.rows.size()),
      unmet_(view.rows.size()),
      moved_(view.n) {
  reset();
}

void Point::reset() {
  kept_.clear();
  bar_ = {std::numeric_limits<double>::infinity(), 0};
  work = 0;
}

void Point::place(const std::vector<double>& at, const std::vector<double>& tilt) {
  x.assign(view_.n, 0);
  field = view_.linear;
  tilt_ = tilt;
  tilt_.resize(view_.n);
  for (std::int32_t i = 0; i < view_.n; ++i) field[i] += tilt_[i];
  cost = view_.constant;
  sums.assign(view_.rows.size(), 0);
  broken_.clear();
  violation_ = 0;
  for (std::int32_t row = 0; row < std::ssize(sums); ++row) {
    const RowView::Row& limits = view_.rows[row];
    const double excess = limits.excess(0);
    cost += inner_cost(limits, 0) + limits.soft_cost(excess);
    violation_ += limits.soft() ? 0 : excess;
    broken_.set(row, !limits.soft() && excess > 0);
    unmet_.set(row, limits.soft() && !limits.squared && excess > 0);
  }
  for (std::int32_t i = 0; i < view_.n; ++i) {
    moved_.set(i, true);
    if (at[i] != 0) move_terms(i, at[i]);
  }
  if (!view_.products.empty()) place_products();
  work += 4.0 * static_cast<double>(view_.n + sums.size());
}

void Point::place_products() {
  field.resize(view_.products.slots(), 0.0);
  std::vector<double> totals = sums;
  cost += products_.place(x, field.data(), totals);
  for (std::int32_t row = 0; row < std::ssize(sums); ++row) set_sum(row, totals[row]);
  work += static_cast<double>(view_.products.members.size() + 4 * sums.size());
}

void Point::set_sum(std::int32_t row, double sum) {
  const RowView::Row& limits = view_.rows[row];
  if (limits.inner) cost += inner_cost(limits, sum) - inner_cost(limits, sums[row]);
  const double before = limits.excess(sums[row]);
  const double after = limits.excess(sum);
  sums[row] = sum;
  if (limits.soft()) {
    cost += limits.soft_cost(after) - limits.soft_cost(before);
    if (!limits.squared) unmet_.set(row, after > 0);
  } else if (before != after) {
    broken_.set(row, after > 0);
    violation_ = feasible() ? 0 : violation_ + (after - before);
  }
}

void Point::move_terms(std::int32_t i, double step) {
  cost += step * (field[i] - tilt_[i] + view_.squares[i] * (2 * x[i] + step));
  x[i] += step;
  moved_.set(i, true);
  if (view_.couplings.dense()) {
    kernels_.add_scaled(field.data(), view_.couplings.row(i), view_.stride, step);
    work += 0.25 * view_.n;
  } else {
    view_.couplings.for_row(
        i, [to = field.data(), step](std::int32_t j, double value) { to[j] += step * value; });
    work += static_cast<double>(view_.couplings.stored(i).size());
  }
  for (const auto [row, value] : view_.columns[i]) set_sum(row, sums[row] + value * step);
  work += 15 + 8.0 * static_cast<double>(view_.columns[i].size());
}

void Point::move_products(std::int32_t i, double step) {
  for_bends(i, step, [&](std::int32_t row, double amount) {
    work += 10;
    if (row == ProductTable::kCost) {
      cost += amount;
    } else {
      set_sum(row, sums[row] + amount);
    }
  });
  products_.move(i, x[i] + step, field.data());
  work += 10 + view_.products.reach[i];
}

bool Point::keep(Score score) {
  const bool best = kept_.empty() || score < kept_[0].score;
  // Runners-up must be feasible.
  if (best && !kept_.empty() && (wanted_ == 1 || !kept_[0].score.feasible())) {
    kept_[0].score = score;
    for (const std::int32_t i : moved_.members()) kept_[0].x[i] = x[i];
  } else {
    work += view_.n + 4.0 * static_cast<double>(kept_.size());
    const auto is_same = [&](const Kept& other) {
      return std::abs(other.score.cost - cost) <= 1e3 * view_.precision && other.x == x;
    };
    if (std::ranges::any_of(kept_, is_same)) return false;
    kept_.insert(std::ranges::upper_bound(kept_, score, {}, &Kept::score), {score, x});
    if (kept_.size() > wanted_) kept_.pop_back();
  }
  if (best) moved_.clear();
  const bool room = kept_.size() < wanted_ && kept_[0].score.feasible();
  bar_ = room ? Score{0, std::numeric_limits<double>::infinity()} : kept_.back().score;
  return best;
}

}  // namespace quboswarm
