#include "mixed/state.hpp"

#include "base/checks.hpp"

namespace quboswarm {

MixedState::MixedState(const MixedFormulation& formulation)
    : formulation_(formulation),
      ranges_(formulation.n),
      is_nonlinear_(formulation.rows.size()),
      free_(formulation.n),
      violated_(formulation.rows.size()),
      raised_(formulation.n),
      stale_(formulation.n),
      places_(formulation.n),
      row_places_(formulation.rows.size(), MixedFormulation::kNone) {
  for (const auto& [row, products] : formulation.rows.nonlinear) is_nonlinear_[row] = true;
}

void MixedState::place(const Solution& at) {
  const std::int32_t rows = formulation_.rows.size();
  kept_ = at;
  fixed_.assign(formulation_.n, 0);
  sums_.assign(rows, 0);
  multipliers_.assign(rows, 0);
  free_counts_.assign(rows, 0);
  fields_ = formulation_.model.linear();
  cost_ = formulation_.model.offset();
  for (IndexSet* set : {&free_, &violated_, &raised_}) set->clear();
  for (const std::int32_t i : formulation_.integers) {
    set_fixed(i, at[i]);
    raised_.set(i, at[i] > formulation_.bounds[i].lower);
  }
  integer_sums_ = sums_;
  for (const std::int32_t i : formulation_.reals) update_range(i);
  for (std::int32_t row = 0; row < rows; ++row) update_row(row);
  work += 5.0 * (formulation_.n + rows);
}

void MixedState::set_integer(std::int32_t i, double value) {
  const double step = value - fixed_[i];
  set_fixed(i, value);
  raised_.set(i, value > formulation_.bounds[i].lower);
  for (const auto [row, each] : formulation_.columns[i]) {
    integer_sums_[row] += step * each;
    if (formulation_.bounded[row] != MixedFormulation::kNone)
      stale_.set(formulation_.bounded[row], true);
  }
  for (const std::int32_t bounded : stale_.members()) update_range(bounded);
  stale_.clear();
}

void MixedState::set_fixed(std::int32_t i, double value) {
  const double step = value - fixed_[i];
  if (step == 0) return;
  const Model& model = formulation_.model;
  cost_ += step * (fields_[i] + model.square(i) * (value + fixed_[i]));
  fixed_[i] = value;
  model.couplings().for_row(
      i, [to = fields_.data(), step](std::int32_t j, double each) { to[j] += step * each; });
  for (const auto [row, each] : formulation_.columns[i]) {
    sums_[row] += step * each;
    update_row(row);
  }
  work += 10 + 0.3 * static_cast<double>(model.couplings().stored(i).size()) +
          6.0 * static_cast<double>(formulation_.columns[i].size());
}

void MixedState::update_range(std::int32_t i) {
  const Range range = formulation_.switched_range(
      i, [this](std::int32_t row) { return Range{integer_sums_[row], integer_sums_[row]}; });
  ranges_[i] = range;
  const bool is_free = range.most - range.least > 1e-13 * formulation_.ranges[i];
  if (is_free != free_.contains(i)) {
    free_.set(i, is_free);
    for (const Term& entry : formulation_.columns[i]) {
      free_counts_[entry.index] += is_free ? 1 : -1;
      update_row(entry.index);
    }
  }
  const Bounds& own = formulation_.bounds[i];
  set_fixed(i, is_free ? 0 : std::clamp(range.most, own.lower, own.upper));
  work += 10 + 5.0 * static_cast<double>(formulation_.columns[i].size());
}

double MixedState::shortfall(std::int32_t row) const {
  const Limits& limits = formulation_.rows.limits[row];
  return std::clamp(sums_[row], limits.lower, limits.upper) - sums_[row];
}

void MixedState::update_row(std::int32_t row) {
  const Limits& limits = formulation_.rows.limits[row];
  violated_.set(row, free_counts_[row] == 0 && !is_nonlinear_[row] &&
                         limits.excess(sums_[row]) > limits.tolerance);
}

std::int32_t MixedState::place_of_row(std::int32_t row) {
  if (row_places_[row] == MixedFormulation::kNone) {
    const Limits& limits = formulation_.rows.limits[row];
    row_places_[row] = static_cast<std::int32_t>(subproblem_.rows.size());
    subproblem_.rows.push_back(
        {row, limits.lower - sums_[row], limits.upper - sums_[row], formulation_.stiffnesses[row]});
    subproblem_.multipliers.push_back(multipliers_[row]);
  }
  return row_places_[row];
}

double MixedState::add_products(const Products& products, std::int32_t row, double factor) {
  double constant = 0;
  for (const Product& product : products) {
    Product left{factor * product.weight, {}};
    for (Factor each : product.factors) {
      if (!free_.contains(each.index)) left.weight *= each.at(fixed_[each.index]);
    }
    work += 10.0 * static_cast<double>(product.factors.size());
    if (left.weight == 0) continue;
    for (const Factor& each : product.factors) {
      if (free_.contains(each.index)) left.factors.push_back({places_[each.index], each.power});
    }
    constant += left.factors.empty() ? left.weight : 0;
    if (!left.factors.empty()) subproblem_.products.push_back({row, std::move(left)});
  }
  return constant;
}

Subproblem& MixedState::subproblem() {
  Subproblem& part = subproblem_;
  for (const Subproblem::Row& row : part.rows) row_places_[row.index] = MixedFormulation::kNone;
  part.variables.clear();
  part.rows.clear();
  part.couplings.clear();
  part.columns.clear();
  part.products.clear();
  part.x.clear();
  part.multipliers.clear();

  const Model& model = formulation_.model;
  const double sense = formulation_.sense;
  for (const std::int32_t i : free_.members()) {
    places_[i] = part.size();
    part.variables.push_back({i, ranges_[i].least, ranges_[i].most, sense * fields_[i],
                              sense * model.square(i), formulation_.curvatures[i],
                              formulation_.ranges[i]});
    part.x.push_back(std::clamp(kept_[i], ranges_[i].least, ranges_[i].most));
  }
  for (const std::int32_t i : free_.members()) {
    terms_.clear();
    const auto add = [&](std::int32_t j, double value) {
      if (value != 0 && free_.contains(j)) terms_.push_back({places_[j], sense * value});
    };
    // A long row is probed for the few variables that are free.
    constexpr std::size_t kProbe = 8;
    const std::size_t length = model.couplings().stored(i).size();
    const std::size_t probes = free_.members().size() * (model.couplings().dense() ? 1 : kProbe);
    if (length <= probes) {
      model.couplings().for_row(i, add);
    } else {
      for (const std::int32_t j : free_.members()) add(j, model.couplings().at(i, j));
    }
    part.couplings.add(terms_);
    terms_.clear();
    for (const auto [row, value] : formulation_.shared_columns[i])
      terms_.push_back({place_of_row(row), value});
    part.columns.add(terms_);
    // A variable that nothing depends on must not keep a random start.
    const bool is_idle = terms_.empty() && length == 0 && fields_[i] == 0 && model.square(i) == 0 &&
                         !model.has_products();
    if (is_idle) part.x[places_[i]] = std::clamp(0.0, ranges_[i].least, ranges_[i].most);
    work += 25 + 2.0 * static_cast<double>(std::min(length, probes) + 2 * terms_.size());
  }
  for (const auto& [row, products] : formulation_.rows.nonlinear) {
    const std::int32_t place = place_of_row(row);
    const double constant = add_products(products, place, 1);
    part.rows[place].lower -= constant;
    part.rows[place].upper -= constant;
  }
  part.constant =
      sense * cost_ + add_products(model.products(), Subproblem::Nonlinear::kCost, sense);
  part.typical_cost = formulation_.typical_cost;
  return part;
}

void MixedState::keep() {
  for (std::int32_t k = 0; k < subproblem_.size(); ++k)
    kept_[subproblem_.variables[k].index] = subproblem_.x[k];
  for (std::size_t k = 0; k < subproblem_.rows.size(); ++k)
    multipliers_[subproblem_.rows[k].index] = subproblem_.multipliers[k];
}

Solution MixedState::solution() const {
  Solution x = fixed_;
  for (const std::int32_t i : free_.members())
    x[i] = std::clamp(kept_[i], ranges_[i].least, ranges_[i].most);
  return x;
}

void MixedState::check() const {
  constexpr double kShare = 1e-6;
  MixedState fresh(formulation_);
  fresh.place(solution());
  // Rounding may decide whether a variable with a tiny range is free.
  if (free_.members().size() != fresh.free_.members().size()) return;
  ensure_near(cost_, fresh.cost_,
              kShare * formulation_.typical_cost + 1e4 * formulation_.model.rounding(),
              "the incremental cost");
  for (std::size_t row = 0; row < sums_.size(); ++row) {
    const double drift = kShare * (1 + std::abs(sums_[row]));
    ensure_near(integer_sums_[row], fresh.integer_sums_[row], drift, "a row's integer activity");
    if (free_counts_[row] == fresh.free_counts_[row])
      ensure_near(sums_[row], fresh.sums_[row], drift, "a row activity");
  }
}

}  // namespace quboswarm
