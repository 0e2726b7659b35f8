#include "constrained/state.hpp"

#include <algorithm>
#include <limits>

#include "base/checks.hpp"

namespace quboswarm {

namespace {

/// Returns the inner soft row's cost, capped at the hard limits so that rounding can't swamp it.
double inner_cost(const ConstrainedFormulation::Row& row, double sum) {
  if (!row.inner) return 0;
  return row.inner->soft_cost(row.inner->excess(std::clamp(sum, row.lower, row.upper)));
}

}  // namespace

State::State(const ConstrainedFormulation& formulation, std::int32_t wanted)
    : formulation_(formulation),
      wanted_(wanted),
      products_(formulation.products),
      violated_(formulation.rows.size()),
      violated_soft_(formulation.rows.size()),
      moved_(formulation.n) {
  reset();
}

void State::reset() {
  kept_.clear();
  cutoff_ = {std::numeric_limits<double>::infinity(), 0};
  work = 0;
}

void State::place(const std::vector<double>& at, const std::vector<double>& equality_terms) {
  x.assign(formulation_.n, 0);
  field = formulation_.linear;
  equality_terms_ = equality_terms;
  equality_terms_.resize(formulation_.n);
  for (std::int32_t i = 0; i < formulation_.n; ++i) field[i] += equality_terms_[i];
  cost = formulation_.constant;
  activities.assign(formulation_.rows.size(), 0);
  violated_.clear();
  violation_ = 0;
  for (std::int32_t row = 0; row < std::ssize(activities); ++row) {
    const ConstrainedFormulation::Row& limits = formulation_.rows[row];
    const double excess = limits.excess(0);
    cost += inner_cost(limits, 0) + limits.soft_cost(excess);
    violation_ += limits.soft() ? 0 : excess;
    violated_.set(row, !limits.soft() && excess > 0);
    violated_soft_.set(row, limits.soft() && !limits.squared && excess > 0);
  }
  for (std::int32_t i = 0; i < formulation_.n; ++i) {
    moved_.set(i, true);
    if (at[i] != 0) move_terms(i, at[i]);
  }
  if (!formulation_.products.empty()) place_products();
  if (const Model& model = *formulation_.problem.model; formulation_.is_permutation()) {
    cost = model.sense() * model.objective(x);
    work += 40.0 * formulation_.n;
  }
  work += 4.0 * static_cast<double>(formulation_.n + activities.size());
}

void State::check() const {
  constexpr double kShare = 1e-6;
  State fresh(formulation_, 1);
  fresh.place(x, equality_terms_);
  const double drift = formulation_.drift() + kShare * formulation_.typical_delta;
  ensure_near(cost, fresh.cost, drift, "the incremental cost");
  for (std::int32_t i = 0; i < formulation_.n; ++i)
    ensure_near(field[i], fresh.field[i], drift, "a field");
  std::vector<bool> is_broken(activities.size());
  for (const std::int32_t row : violated()) is_broken[row] = true;
  for (std::size_t row = 0; row < activities.size(); ++row) {
    const ConstrainedFormulation::Row& own = formulation_.rows[row];
    ensure_near(activities[row], fresh.activities[row], kShare * own.reach, "a row activity");
    ensure(is_broken[row] == (!own.soft() && own.excess(activities[row]) > 0),
           "a violation is out of date");
  }
}

void State::place_products() {
  field.resize(formulation_.products.slots(), 0.0);
  std::vector<double> totals = activities;
  cost += products_.place(x, field.data(), totals);
  for (std::int32_t row = 0; row < std::ssize(activities); ++row) set_sum(row, totals[row]);
  work += static_cast<double>(formulation_.products.members.size() + 4 * activities.size());
}

void State::set_sum(std::int32_t row, double sum) {
  const ConstrainedFormulation::Row& limits = formulation_.rows[row];
  if (limits.inner) cost += inner_cost(limits, sum) - inner_cost(limits, activities[row]);
  const double before = limits.excess(activities[row]);
  const double after = limits.excess(sum);
  activities[row] = sum;
  if (limits.soft()) {
    cost += limits.soft_cost(after) - limits.soft_cost(before);
    if (!limits.squared) violated_soft_.set(row, after > 0);
  } else if (before != after) {
    violated_.set(row, after > 0);
    violation_ = feasible() ? 0 : violation_ + (after - before);
  }
}

void State::move_terms(std::int32_t i, double step) {
  cost += step * (field[i] - equality_terms_[i] + formulation_.squares[i] * (2 * x[i] + step));
  x[i] += step;
  moved_.set(i, true);
  if (formulation_.couplings.dense()) {
    kernels_.add_scaled(field.data(), formulation_.couplings.row(i), formulation_.stride, step);
    work += 0.25 * formulation_.n;
  } else {
    formulation_.couplings.for_row(
        i, [to = field.data(), step](std::int32_t j, double value) { to[j] += step * value; });
    work += static_cast<double>(formulation_.couplings.stored(i).size());
  }
  for (const auto [row, value] : formulation_.columns[i])
    set_sum(row, activities[row] + value * step);
  work += 15 + 8.0 * static_cast<double>(formulation_.columns[i].size());
}

void State::move_products(std::int32_t i, double step) {
  for_partials(i, step, [&](std::int32_t row, double amount) {
    work += 10;
    if (row == ProductTable::kCost) {
      cost += amount;
    } else {
      set_sum(row, activities[row] + amount);
    }
  });
  products_.move(i, x[i] + step, field.data());
  work += 10 + formulation_.products.reach[i];
}

bool State::keep(Score score) {
  const bool best = kept_.empty() || score < kept_[0].score;
  // All of the k best but the first must be feasible.
  if (best && !kept_.empty() && (wanted_ == 1 || !kept_[0].score.feasible())) {
    kept_[0].score = score;
    for (const std::int32_t i : moved_.members()) kept_[0].x[i] = x[i];
  } else {
    work += formulation_.n + 4.0 * static_cast<double>(kept_.size());
    const auto is_same = [&](const Kept& other) {
      return std::abs(other.score.cost - cost) <= 1e3 * formulation_.precision && other.x == x;
    };
    if (std::ranges::any_of(kept_, is_same)) return false;
    kept_.insert(std::ranges::upper_bound(kept_, score, {}, &Kept::score), {score, x});
    if (kept_.size() > wanted_) kept_.pop_back();
  }
  if (best) moved_.clear();
  const bool room = kept_.size() < wanted_ && kept_[0].score.feasible();
  cutoff_ = room ? Score{0, std::numeric_limits<double>::infinity()} : kept_.back().score;
  return best;
}

}  // namespace quboswarm
