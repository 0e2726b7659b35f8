#include "pareto/objectives.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/random.hpp"
#include "base/text.hpp"
#include "model/propagation.hpp"

namespace quboswarm::fronts {
namespace {

/// Returns the values that both allow. The result's ends cross if there are none.
Bounds intersection(const Bounds& a, const Bounds& b) {
  Bounds both{.lower = std::max(a.lower, b.lower),
              .upper = std::min(a.upper, b.upper),
              .spin = a.spin || b.spin,
              .continuous = a.continuous && b.continuous};
  if (a.continuous != b.continuous) {
    both.lower = std::ceil(both.lower);
    both.upper = std::floor(both.upper);
  }
  if (allows(a, 0) && allows(b, 0) && !allows(both, 0)) {
    if (both.lower > both.upper) return {.lower = 0, .upper = 0, .continuous = both.continuous};
    both.semi = true;
  }
  return both;
}

bool same_row(const Rows& a, std::int32_t i, const Rows& b, std::int32_t j) {
  const auto key = [](const Limits& own) { return std::tuple(own.lower, own.upper, own.sos); };
  return key(a.limits[i]) == key(b.limits[j]) && std::ranges::equal(a.terms[i], b.terms[j]) &&
         a.products(i) == b.products(j);
}

Rows rows_of(const CliqueConstraint& clique, Checkpoint& checkpoint) {
  constexpr double kBytesPerRow = 400;
  require_memory(kBytesPerRow * static_cast<double>(clique.constraint_count()), "a clique of ",
                 clique.size(), " nodes, with a constraint for each missing edge,");
  Rows rows;
  for (std::int32_t i = 0; i < clique.size(); ++i) {
    checkpoint.pass(clique.size());
    for (std::int32_t j = i + 1; j < clique.size(); ++j) {
      if (std::ranges::binary_search(clique.higher_neighbours(i), j)) continue;
      rows.add(std::array<Term, 2>{{{i, 1}, {j, 1}}}, {-kInfinity, 1, 0, false, true});
    }
  }
  return rows;
}

/// Bounds the sum of the magnitudes of some terms, if variable i is at most reach[i] in size.
double size_of(const Products& products, const std::vector<double>& reach) {
  double sum = 0;
  for (const auto& [weight, factors] : products) {
    double size = std::abs(weight);
    for (const Factor& each : factors)
      size *= std::abs(each.base) + std::abs(each.scale) * std::pow(reach[each.index], each.power);
    sum += size;
  }
  return sum;
}

double size_of(const Rows& rows, std::int32_t row, const std::vector<double>& reach) {
  double sum = size_of(rows.products(row), reach) + rows.limits[row].excess(0);
  for (const auto [i, value] : rows.terms[row]) sum += std::abs(value) * reach[i];
  return sum;
}

double size_of(const Objective& cost, const std::vector<double>& reach, Checkpoint& checkpoint) {
  double sum = size_of(cost.model.products(), reach);
  const auto times = [](double value, double by) { return value == 0 ? 0 : std::abs(value) * by; };
  for (std::int32_t i = 0; i < std::ssize(reach); ++i) {
    checkpoint.pass(cost.model.couplings().stored(i).size());
    double slope = std::abs(cost.linear[i]) + times(cost.square(i), reach[i]);
    cost.model.couplings().for_row(
        i, [&](std::int32_t j, double value) { slope += times(cost.factor * value, reach[j]); });
    sum += times(slope, reach[i]);
  }
  return sum;
}

double soft_size_of(const Rows& rows, const std::vector<double>& reach) {
  double sum = 0;
  for (std::int32_t row = 0; row < rows.size(); ++row) {
    if (rows.limits[row].soft()) sum += rows.limits[row].soft_cost(size_of(rows, row, reach));
  }
  return sum;
}

}  // namespace

Objective::Objective(const Model& own, Checkpoint& checkpoint)
    : model(own),
      linear(own.form() == Form::cut ? own.cost_linear(checkpoint) : own.linear()),
      factor(own.form() == Form::cut ? own.cost_factor() : own.sense()) {
  if (own.form() == Form::cut) return;
  for (double& value : linear) value *= own.sense();
}

std::int64_t Objective::nonlinear_terms() const {
  return model.nonzeros() / 2 + std::ssize(model.products()) +
         std::ranges::count_if(model.squares(), [](double value) { return value != 0; });
}

Products Objective::products(double weight, bool with_couplings) const {
  Products all = model.products();
  for (Product& product : all) product.weight *= weight * model.sense();
  for (std::int32_t i = 0; i < model.size() && with_couplings; ++i) {
    if (square(i) != 0) all.push_back({weight * square(i), {{i}, {i}}});
    model.couplings().for_row(i, [&](std::int32_t j, double value) {
      if (j > i && value != 0) all.push_back({weight * factor * value, {{i}, {j}}});
    });
  }
  return all;
}

Objectives::Objectives(std::span<const Model* const> models, const Namer& name,
                       Checkpoint checkpoint) {
  for (const Model* model : models) all_.emplace_back(*model, checkpoint);
  join_bounds(name);
  join_rows(checkpoint);
  // A model's own domains won't do, as they need only hold an optimum of its objective.
  bounds_ = Domains(declared_).all();
  if (!rows_.any_set()) {
    std::vector<Bounds> tighter = bounds_;
    if (propagate(rows_, tighter, checkpoint)) bounds_ = std::move(tighter);
  }
  measure(checkpoint);
}

void Objectives::join_bounds(const Namer& name) {
  declared_ = all_[0].model.bounds();
  for (const Objective& objective : all_) {
    const std::vector<Bounds> own = objective.model.bounds();
    for (std::int32_t i = 0; i < variables(); ++i) {
      if (own[i].spin != declared_[i].spin)
        refuse("variable ", name(i), " is a spin in one problem, and not in another");
      declared_[i] = intersection(declared_[i], own[i]);
      if (declared_[i].lower > declared_[i].upper)
        refuse("variable ", name(i), " can take no value within the bounds of all the problems");
    }
  }
}

void Objectives::join_rows(Checkpoint& checkpoint) {
  std::unordered_multimap<std::uint64_t, std::int32_t> known;
  const auto add = [&](const Rows& rows, int o) {
    for (std::int32_t row = 0; row < rows.size(); ++row) {
      checkpoint.pass(rows.length(row));
      const Limits& limits = rows.limits[row];
      if (!limits.soft()) {
        std::uint64_t hash = from_bits<std::uint64_t>(limits.upper);
        for (const auto [i, value] : rows.terms[row])
          hash = random_key(hash, i, from_bits<std::uint64_t>(value));
        for (const Product& product : rows.products(row))
          hash = random_key(hash, product.factors.front().index, product.factors.back().index);
        const auto [first, end] = known.equal_range(hash);
        if (std::any_of(first, end,
                        [&](auto own) { return same_row(rows, row, rows_, own.second); }))
          continue;
        known.emplace(hash, rows_.size());
      }
      rows_.add(rows.terms[row], limits, rows.products(row));
      owners_.push_back(limits.soft() ? o : kHard);
    }
  };
  for (int o = 0; o < count(); ++o) {
    add(all_[o].model.rows(), o);
    if (const CliqueConstraint* clique = all_[o].model.clique())
      add(rows_of(*clique, checkpoint), o);
  }
}

void Objectives::measure(Checkpoint& checkpoint) {
  // A move's delta may be a few times a cost, and a quarter is added to costs to compare them.
  constexpr double kLargest = kLargestExact / 64;
  std::vector<double> reach;
  reach.reserve(bounds_.size());
  for (const Bounds& own : bounds_) reach.push_back(std::max({-own.lower, own.upper, 1.0}));
  entries_ = static_cast<double>(rows_.entries());
  for (Objective& objective : all_) {
    const Model& model = objective.model;
    objective.size = size_of(objective, std::vector(reach.size(), 1.0), checkpoint);
    objective.magnitude = std::abs(objective.constant()) + size_of(objective, reach, checkpoint) +
                          soft_size_of(model.rows(), reach);
    objective.is_integral = model.has_integer_costs();
    objective.is_exact = objective.is_integral && objective.magnitude < kLargest;
    is_exact_ &= objective.is_exact;
    entries_ +=
        static_cast<double>(model.size() + model.nonzeros() + count_factors(model.products()));
  }
  for (std::int32_t row = 0; row < rows_.size(); ++row) {
    const double size = size_of(rows_, row, reach);
    const bool is_exact = rows_.limits[row].integral && size < kLargest;
    inexact_sizes_.push_back(is_exact ? 0 : size);
    is_exact_ &= is_exact;
  }
  is_exact_ &= !rows_.any_set() && std::ranges::none_of(declared_, &Bounds::semi);
}

bool Objectives::any_continuous() const {
  return std::ranges::any_of(
      bounds_, [](const Bounds& own) { return own.continuous && own.lower < own.upper; });
}

bool Objectives::is_feasible(std::span<const double> x) const {
  for (std::int32_t row = 0; row < rows_.size(); ++row) {
    if (owners_[row] == kHard && rows_.violation(row, x) != 0) return false;
  }
  return std::ranges::equal(declared_, x, allows);
}

Costs Objectives::costs(std::span<const double> x) const {
  Costs costs{};
  for (int o = 0; o < count(); ++o) costs[o] = all_[o].model.sense() * all_[o].model.objective(x);
  return costs;
}

/// The diagonal holds the squares.
Model Objectives::weighted_matrix(const Costs& weights, Checkpoint& checkpoint) const {
  const std::int64_t n = variables();
  const bool is_dense =
      std::ranges::any_of(all_, [](const Objective& own) { return own.model.couplings().dense(); });
  std::vector<double> matrix(is_dense ? n * n : 0);
  std::vector<Entry> entries;
  const auto add = [&](std::int64_t i, std::int64_t j, double value) {
    if (is_dense) {
      matrix[i * n + j] += value;
    } else if (value != 0) {
      entries.push_back({i, j, value});
    }
  };
  for (int o = 0; o < count(); ++o) {
    const Objective& cost = all_[o];
    for (std::int32_t i = 0; i < n && weights[o] > 0; ++i) {
      checkpoint.pass(cost.model.couplings().stored(i).size());
      add(i, i, weights[o] * cost.square(i));
      cost.model.couplings().for_row(i, [&](std::int32_t j, double value) {
        if (j > i) add(i, j, weights[o] * cost.factor * value);
      });
    }
  }
  return is_dense ? Model(Form::binary, n, matrix, {})
                  : Model(Form::binary, n, Entries::of(entries), {});
}

Model Objectives::scalarised(const Costs& weights, const Costs& limits,
                             Checkpoint checkpoint) const {
  Extras extras{.linear = std::vector<double>(variables()), .bounds = declared_};
  for (std::int32_t row = 0; row < rows_.size(); ++row) {
    const Limits& own = rows_.limits[row];
    const double weight = owners_[row] == kHard ? 0 : weights[owners_[row]] * own.soft_weight;
    if (own.soft() && weight == 0) continue;
    Limits weighted = own;
    weighted.soft_weight = weight;
    extras.rows.add(rows_.terms[row], weighted, rows_.products(row));
  }
  for (int o = 0; o < count(); ++o) {
    const Objective& cost = all_[o];
    std::vector<Term> terms;
    for (std::int32_t i = 0; i < variables(); ++i) {
      extras.linear[i] += weights[o] * cost.linear[i];
      if (cost.linear[i] != 0) terms.push_back({i, cost.linear[i]});
    }
    if (weights[o] > 0)
      std::ranges::move(cost.products(weights[o], false), std::back_inserter(extras.products));
    if (limits[o] < kInfinity)
      extras.rows.add(terms, {-kInfinity, limits[o] - cost.constant()}, cost.products(1, true));
  }
  return {weighted_matrix(weights, checkpoint), std::move(extras), checkpoint};
}

}  // namespace quboswarm::fronts
