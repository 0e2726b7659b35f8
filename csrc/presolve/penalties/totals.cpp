// Once the squares are subtracted, a row's total remains in the linear terms, mixed with the costs.
#include <numeric>

#include "presolve/penalties/steps.hpp"

namespace quboswarm {
namespace {

using Vector = std::vector<double>;

/// Returns each variable's linear reward from the rows, at these totals.
Vector rewards_of(const std::vector<Penalty*>& rows, const Vector& totals, std::int32_t n) {
  Vector rewards(n);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    for (const auto [i, value] : rows[r]->terms) rewards[i] += rows[r]->weight * totals[r] * value;
  }
  return rewards;
}

/// Fits totals to the `rewards` of the variables marked in `counts`, by conjugate gradients. In a
/// grid, any share could go to the rows and the rest to the columns. Starting from zero picks the
/// totals that some real x meets all at once.
Vector explain(const std::vector<Penalty*>& rows, Vector rewards, const std::vector<bool>& counts,
               Checkpoint& checkpoint) {
  constexpr int kMostSteps = 200;
  const auto n = static_cast<std::int32_t>(rewards.size());
  // Without this scaling, rows of very different weight would take many steps.
  Vector scales(n);
  for (const Penalty* row : rows) {
    double norm = 0;
    for (const Term& term : row->terms) norm += row->weight * term.value * term.value;
    for (const Term& term : row->terms) scales[term.index] = std::max(scales[term.index], norm);
  }
  for (std::int32_t i = 0; i < n; ++i) scales[i] = counts[i] && scales[i] > 0 ? 1 / scales[i] : 0;

  Vector totals(rows.size());
  Vector direction(rows.size());
  Vector slopes(rows.size());
  double last = 1;
  for (int step = 0; step < kMostSteps; ++step) {
    double steepness = 0;
    bool settled = true;
    for (std::size_t r = 0; r < rows.size(); ++r) {
      checkpoint.pass(rows[r]->terms.size());
      slopes[r] = 0;
      for (const auto [i, value] : rows[r]->terms) slopes[r] += value * scales[i] * rewards[i];
      steepness += rows[r]->weight * slopes[r] * slopes[r];
      // An integral row's total will be rounded, so it needs less precision.
      settled &=
          std::abs(slopes[r]) <= (rows[r]->integral ? 1e-5 : 0) + 1e-13 * std::abs(totals[r]);
    }
    if (settled) break;
    for (std::size_t r = 0; r < rows.size(); ++r)
      direction[r] = slopes[r] + steepness / last * direction[r];
    last = steepness;
    const Vector change = rewards_of(rows, direction, n);
    double curvature = 0;
    for (std::int32_t i = 0; i < n; ++i) curvature += scales[i] * change[i] * change[i];
    const double length = steepness / curvature;
    if (!std::isfinite(length)) break;
    for (std::size_t r = 0; r < rows.size(); ++r) totals[r] += length * direction[r];
    for (std::int32_t i = 0; i < n; ++i) rewards[i] -= length * change[i];
  }
  return totals;
}

/// A slack variable has almost no cost, so its linear term gives its row's total.
bool take_total_from_slack(const Residual& cost, Penalty& row, const Vector& linear,
                           const std::vector<int>& memberships) {
  constexpr double kNearlyIntegral = 0.05;
  return std::ranges::any_of(row.terms, [&](Term term) {
    if (cost.is_bit(term.index) || !is_slack(cost, term, memberships)) return false;
    row.total = -linear[term.index] / (row.weight * term.value);
    return !row.integral || std::abs(row.total - std::round(row.total)) < kNearlyIntegral;
  });
}

/// A search seeks out negative couplings, so among many variables that are on they act as rewards.
/// It avoids positive ones.
void add_mean_field(const Residual& cost, const Penalty& row, Vector& rewards) {
  constexpr double kMany = 2.5;
  if (row.total < kMany || !row.counts(cost)) return;
  const auto size = static_cast<double>(row.terms.size());
  double sum = 0;
  for (const Term& term : row.terms) {
    const Vector couplings = cost.gather(term.index, row.terms);
    sum += std::reduce(couplings.begin(), couplings.end());
  }
  const double field = std::min(sum, 0.0) / size * row.total / size;
  for (const Term& term : row.terms) rewards[term.index] -= field;
}

/// An at-most-one group rewards its bits only as a total of a half would, however full it is. It
/// must not take the share of the rows that fill it. Moves such groups out of `rows`.
std::vector<Penalty*> part_with_spare_groups(const Residual& cost, std::vector<Penalty*>& rows) {
  constexpr double kFull = 0.8;
  std::vector<bool> filled(cost.n);
  for (const Penalty* row : rows) {
    if (row->total < kFull || !row->counts(cost)) continue;
    for (const Term& term : row->terms) filled[term.index] = true;
  }
  const auto is_needed = [&](const Penalty* row) {
    return row->total >= kFull || !row->counts(cost) ||
           !std::ranges::all_of(row->terms, [&](const Term& term) { return filled[term.index]; });
  };
  const auto first = std::stable_partition(rows.begin(), rows.end(), is_needed);
  std::vector<Penalty*> spare(first, rows.end());
  rows.erase(first, rows.end());
  return spare;
}

}  // namespace

Vector fit_totals(const Residual& cost, std::vector<Penalty>& rows, Vector linear) {
  const std::vector<int> memberships = count_memberships(cost, rows);
  const auto reward = [&](const Penalty& row) {
    for (const auto [i, value] : row.terms) linear[i] += row.weight * row.total * value;
  };
  std::vector<Penalty*> open;
  // Each variable's stake is about what a unit more in each of its totals would reward it by.
  Vector stakes(cost.n);
  std::vector<bool> only_counted(cost.n, true);
  for (Penalty& row : rows) {
    if (take_total_from_slack(cost, row, linear, memberships)) {
      reward(row);
      continue;
    }
    open.push_back(&row);
    const bool counts = row.counts(cost);
    for (const auto [i, value] : row.terms) {
      stakes[i] += row.weight * std::abs(value);
      only_counted[i] = only_counted[i] && counts;
    }
  }
  if (open.empty()) return linear;

  Vector rewards(cost.n);
  std::vector<bool> telling(cost.n);
  for (std::int32_t i = 0; i < cost.n; ++i) {
    rewards[i] = -linear[i];
    // A cost that outweighs the rows' rewards forbids its variable.
    telling[i] = stakes[i] > 0 && (rewards[i] > 0 || !only_counted[i]);
  }
  Vector totals = explain(open, rewards, telling, cost.checkpoint);
  for (std::size_t r = 0; r < open.size(); ++r) {
    open[r]->total = totals[r];
    add_mean_field(cost, *open[r], rewards);
  }

  // Fit again, without the variables whose costs are outliers.
  Vector misfits = rewards_of(open, totals, cost.n);
  Vector usual;
  for (std::int32_t i = 0; i < cost.n; ++i) {
    misfits[i] = std::abs(misfits[i] + linear[i]);
    if (telling[i]) usual.push_back(misfits[i]);
  }
  const double threshold = 4 * median(std::move(usual));
  for (std::int32_t i = 0; i < cost.n; ++i)
    telling[i] =
        telling[i] && (!only_counted[i] || misfits[i] <= std::max(threshold, stakes[i] / 2));
  for (Penalty* row : part_with_spare_groups(cost, open)) {
    row->total = 0.5;
    reward(*row);
    for (const Term& term : row->terms) rewards[term.index] -= row->weight / 2;
  }
  totals = explain(open, rewards, telling, cost.checkpoint);
  for (std::size_t r = 0; r < open.size(); ++r) {
    open[r]->total = totals[r];
    reward(*open[r]);
  }
  return linear;
}

void choose_limits(const Residual& cost, std::vector<Penalty>& rows) {
  std::vector<Penalty*> equalities;
  Vector totals;
  for (Penalty& row : rows) {
    if (row.counts(cost)) row.total = std::max(row.total, 0.5);
    if (!row.integral || std::abs(row.total - std::round(row.total)) > 1 - kOneHot) continue;
    equalities.push_back(&row);
    totals.push_back(std::round(row.total));
  }
  // An assignment with a few places to spare can't fill them all.
  constexpr double kShort = 1e-3;
  const Vector met = explain(equalities, rewards_of(equalities, totals, cost.n),
                             std::vector(cost.n, true), cost.checkpoint);
  for (std::size_t r = 0; r < met.size(); ++r) {
    if (met[r] < totals[r] - kShort && equalities[r]->counts(cost))
      equalities[r]->total = totals[r] - 0.5;
  }
  constexpr double kSure = 0.15;
  for (Penalty& row : rows) {
    const bool sure = std::abs(row.total - std::round(row.total)) <= kSure;
    row.lower = row.upper = row.total;
    if (!row.integral) continue;
    row.lower = sure ? std::round(row.total) : std::floor(row.total);
    row.upper = sure ? std::round(row.total) : std::ceil(row.total);
  }
}

}  // namespace quboswarm
