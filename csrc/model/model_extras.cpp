// Checks a user's bounds, products and rows, and adds them to a model.
#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>

#include "base/compensated_sum.hpp"
#include "base/exact_sum.hpp"
#include "base/text.hpp"
#include "model/implied_bounds.hpp"
#include "model/model.hpp"

namespace quboswarm {
namespace {

/// Rounds a bound inward, unless it misses an integer by no more than the tolerance. A bound beyond
/// the exact integers of float64 becomes infinite.
double integer_bound(double bound, double direction) {
  const double outward = direction * bound;
  if (outward >= kLargestExact) return direction * std::numeric_limits<double>::infinity();
  const bool nearly = std::ceil(outward) - outward <= (1 + 1e-9) * kFeasibilityTolerance;
  return direction * (nearly ? std::ceil(outward) : std::floor(outward)) + 0.0;
}

Bounds checked(Bounds given, std::int32_t i, const Namer& name) {
  if (std::isnan(given.lower) || std::isnan(given.upper)) {
    refuse("a bound of variable ", name(i), " is NaN");
  }
  if (given.spin && (given.continuous || given.semi)) {
    refuse("variable ", name(i), " can't be both a spin and continuous or semi-integer");
  }
  // As in MIP solvers and their files, a bound this large stands for none.
  constexpr double kNone = 1e20;
  if (given.lower <= -kNone) given.lower = -kInfinity;
  if (given.upper >= kNone) given.upper = kInfinity;
  Bounds bounds = given;
  if (!given.continuous) bounds.lower = integer_bound(given.lower, -1);
  if (!given.continuous) bounds.upper = integer_bound(given.upper, 1);
  if (bounds.semi && bounds.lower > bounds.upper && given.lower <= given.upper) return {0, 0};
  bounds.semi &= bounds.lower > 0 || bounds.upper < 0;
  if (given.continuous) {
    if (bounds.lower <= bounds.upper && bounds.lower < kInfinity && bounds.upper > -kInfinity)
      return bounds;
    refuse("variable ", name(i), " can take no value from ", given.lower, " to ", given.upper);
  }
  if (bounds.spin)
    bounds = {bounds.lower < 0 ? -1 : std::max(bounds.lower, 1.0),
              bounds.upper > 0 ? 1 : std::min(bounds.upper, -1.0), true};
  if (bounds.lower > bounds.upper || std::max(bounds.lower, -bounds.upper) >= kLargestExact) {
    refuse("variable ", name(i), " can take no whole value from ", given.lower, " to ", given.upper,
           bounds.lower > bounds.upper ? "" : " that float64 holds exactly");
  }
  return bounds;
}

void check(const Products& products, std::int64_t n, const std::string& owner) {
  for (const auto& [weight, factors] : products) {
    if (!std::isfinite(weight)) {
      refuse("a coefficient of ", owner, " is ", std::isnan(weight) ? "NaN" : "infinite");
    }
    for (const Factor& factor : factors) {
      if (factor.index < 0 || factor.index >= n) {
        refuse(owner, " names a variable outside a problem of ", n);
      }
    }
  }
}

/// Moves a row's linear products into its terms, and its constant ones into its limits.
void straighten(Products& products, const std::vector<Bounds>& bounds, std::vector<Term>& terms,
                Limits& limits, Checkpoint& checkpoint) {
  ExactSum constant;
  for (const auto& [weight, factors] : tidy(products, bounds, 1, checkpoint)) {
    constant.add(weight, factors.empty() ? 1 : factors[0].base);
    if (!factors.empty()) terms.push_back({factors[0].index, weight * factors[0].scale});
  }
  limits.lower -= constant.value();
  limits.upper -= constant.value();
}

/// The usual tolerance would swallow a tiny row's terms, so it is scaled down with the row. A soft
/// row's violation is a cost, of which only rounding may be ignored.
double tolerance_of(const Limits& limits, std::span<const Term> terms, const Products& products) {
  constexpr double kTiny = 10 * kFeasibilityTolerance;
  constexpr double kSoftShare = 1e-9;
  double largest = heaviest_of(terms);
  for (const Product& product : products) largest = std::max(largest, std::abs(product.weight));
  if (limits.soft()) return std::min(kSoftShare * largest, kFeasibilityTolerance);
  return kFeasibilityTolerance * (largest > 0 && largest < kTiny ? largest : 1);
}

/// Adds up the sorted terms of each variable with one rounding, and drops zeros. Returns false if
/// that rounds an integer.
bool merge_repeats(std::span<const Term> sorted, std::vector<Term>& terms) {
  terms.clear();
  bool is_exact = true;
  for (auto next = sorted.begin(); next != sorted.end();) {
    const std::int32_t i = next->index;
    CompensatedSum<> sum;
    double rounding = 0;
    for (; next != sorted.end() && next->index == i; ++next) {
      sum.add(next->value);
      rounding += is_integral(next->value) ? 0 : 0x1p-53 * std::abs(next->value);
    }
    // Decimals that cancel leave only their own rounding, which would pass for a tiny row.
    if (std::abs(sum.value()) > rounding) terms.push_back({i, sum.value()});
    sum.add(-sum.value());
    is_exact &= sum.value() == 0 || !is_integral(sum.value());
  }
  return is_exact;
}

Rows checked(Rows given, const std::vector<Bounds>& bounds, const Namer& name,
             Checkpoint& checkpoint) {
  const std::int64_t n = std::ssize(bounds);
  Rows rows;
  std::vector<Term> sorted;
  std::vector<Term> terms;
  for (std::int32_t row = 0; row < given.size(); ++row) {
    checkpoint.pass(given.terms[row].size());
    Limits limits = given.limits[row];
    if (std::isnan(limits.lower) || std::isnan(limits.upper)) {
      refuse("a limit of constraint ", name(row), " is NaN");
    }
    if (limits.lower > limits.upper || (std::isinf(limits.lower) && limits.lower == limits.upper)) {
      refuse("constraint ", name(row), " can't be from ", limits.lower, " to ", limits.upper);
    }
    if (!(limits.soft_weight >= 0) || std::isinf(limits.soft_weight)) {
      refuse("the weight of constraint ", name(row), " must be finite and not negative");
    }
    sorted.assign(given.terms[row].begin(), given.terms[row].end());
    Products products;
    if (given.nonlinear.contains(row)) {
      products = std::move(given.nonlinear[row]);
      check(products, n, text("constraint ", name(row)));
      straighten(products, bounds, sorted, limits, checkpoint);
    }
    if (!std::ranges::is_sorted(sorted, {}, &Term::index))
      std::ranges::stable_sort(sorted, {}, &Term::index);
    for (const Term& term : sorted) {
      if (term.index < 0 || term.index >= n) {
        refuse("constraint ", name(row), " names a variable outside a problem of ", n);
      }
      if (!std::isfinite(term.value)) {
        refuse("a coefficient of constraint ", name(row), " is ",
               std::isnan(term.value) ? "NaN" : "infinite");
      }
    }
    // A derived model's row has a margin if its sums may round.
    if (!merge_repeats(sorted, terms) && limits.margin == 0) {
      refuse("in constraint ", name(row), ", the terms of one variable add up to an integer that ",
             "float64 can't hold exactly");
    }
    if (limits.sos > 0 && terms.size() < sorted.size()) {
      refuse("the special ordered set ", name(row), " names a variable twice");
    }
    const auto is_real = [&](const auto& part) { return bounds[part.index].continuous; };
    const auto has_real = [&](const Product& each) {
      return std::ranges::any_of(each.factors, is_real);
    };
    limits.integral = std::ranges::none_of(terms, is_real) &&
                      std::ranges::none_of(products, has_real) && is_integral(limits.lower) &&
                      is_integral(limits.upper) &&
                      std::ranges::all_of(terms, is_integral, &Term::value) &&
                      std::ranges::all_of(products, is_integral, &Product::weight);
    // A derived model's rows keep the tolerance of those that they came from.
    if (!limits.integral && limits.tolerance == 0) {
      limits.tolerance = tolerance_of(limits, terms, products);
    }
    rows.add(terms, limits, std::move(products));
  }
  return rows;
}

std::string by_number(std::int64_t k) { return text(k); }

}  // namespace

Model::Model(Model&& objective, Extras extras, Checkpoint checkpoint)
    : Model(std::move(objective)) {
  const Namer variable_name = extras.variable_name ? extras.variable_name : by_number;
  const auto check_size = [&](const auto& part, const char* what) {
    if (!part.empty() && part.size() != linear_.size()) {
      refuse(what, " must have one entry for each of ", size(), " variables, not ", part.size());
    }
  };
  check_size(extras.linear, "linear");
  check_size(extras.bounds, "bounds");
  extras.linear.resize(size());
  extras.bounds.resize(size());
  for (std::int32_t i = 0; i < size(); ++i) {
    extras.bounds[i] = checked(extras.bounds[i], i, variable_name);
  }
  check(extras.products, size(), "the objective");
  add_to_matrix(tidy(extras.products, extras.bounds, 2, checkpoint), extras.linear);
  products_ = std::move(extras.products);
  rows_ = checked(std::move(extras.rows), extras.bounds,
                  extras.row_name ? extras.row_name : by_number, checkpoint);

  bool free_bits = true;
  bool free_spins = size() > 0;
  for (std::int32_t i = 0; i < size(); ++i) {
    if (!std::isfinite(extras.linear[i]))
      refuse("the linear term of variable ", variable_name(i), " is not finite");
    const Bounds& bounds = extras.bounds[i];
    free_spins &= bounds.spin && bounds.lower < bounds.upper;
    free_bits &= is_bit(bounds) && bounds.lower < bounds.upper;
    // A bit is its own square, unless adding the two would round a huge one.
    const double both = std::abs(linear_[i]) + std::abs(extras.linear[i]);
    if (!is_bit(bounds) || (both >= kLargestExact && linear_[i] != 0 && extras.linear[i] != 0)) {
      squares_.resize(size());
      squares_[i] = std::exchange(linear_[i], 0);
      free_bits = false;
    }
    linear_[i] += extras.linear[i];
  }
  sums_bits_ = false;
  set_bounds(std::move(extras.bounds), checkpoint);
  sums_bits_ = magnitude_ < kLargestExact && squares_.empty() && products_.empty() &&
               std::ranges::none_of(rows_.limits, &Limits::soft);
  clique_ = std::move(extras.clique);
  if (clique_ && (!free_bits || nonzeros_ > 0 || rows_.size() > 0 || !products_.empty())) {
    refuse("a clique takes only bits, a linear objective and no other constraints");
  }
  if (rows_.size() > 0 || !products_.empty() || clique_) return;
  if (free_spins) become_ising();
  if (free_bits || free_spins) declared_.clear();
}

Model::Model(Permutation permutation, ProblemOptions options)
    : Model(Form::binary, permutation.n, Entries::of({}), options) {
  permutation_ = std::make_shared<const Permutation>(std::move(permutation));
  set_bounds(std::vector<Bounds>(size(), {0, size() - 1.0}), {});
}

/// The products must be of degree two at most. The diagonal still holds the squares.
void Model::add_to_matrix(const Products& low, std::vector<double>& linear) {
  if (low.empty()) return;
  std::vector<Entry> entries;
  std::vector<CompensatedSum<>> slopes(size());
  for (std::int32_t i = 0; i < size(); ++i) {
    slopes[i].add(linear[i]);
    entries.push_back({i, i, linear_[i]});
    couplings_.for_row(i, [&](std::int32_t j, double value) {
      if (j < i && value != 0) entries.push_back({i, j, value});
    });
  }
  ExactSum constant;
  constant.add(offset());
  for (const auto& [weight, factors] : low) {
    if (factors.empty()) {
      constant.add(weight);
    } else if (const Factor& a = factors[0]; a.power == 2) {
      entries.push_back({a.index, a.index, weight});
    } else if (factors.size() == 1) {
      constant.add(weight, a.base);
      slopes[a.index].add(weight * a.scale);
    } else {
      const Factor& b = factors[1];
      constant.add(weight, a.base, b.base);
      slopes[a.index].add(weight * a.scale * b.base);
      slopes[b.index].add(weight * a.base * b.scale);
      entries.push_back({a.index, b.index, weight * a.scale * b.scale});
    }
  }
  std::ranges::transform(slopes, linear.begin(), &CompensatedSum<>::value);
  Model sum(Form::binary, size(), Entries::of(entries), {constant.value(), options_.maximize});
  options_ = sum.options_;
  linear_ = std::move(sum.linear_);
  couplings_ = std::move(sum.couplings_);
  finish();
}

void Model::become_ising() {
  ExactSum constant;
  constant.add(offset());
  for (const double square : std::exchange(squares_, {})) constant.add(square);
  options_.offset = constant.value();
  form_ = Form::spin;
  finish();
}

Model::Model(const Model& other, std::span<const std::pair<std::int64_t, double>> fixed,
             std::span<const Solution> starts)
    : Model(other) {
  if (permutation_ && !fixed.empty()) refuse("a permutation takes no fixed variables");
  std::vector<Bounds> bounds = other.bounds();
  for (const auto& [i, value] : fixed) {
    if (i < 0 || i >= size()) refuse("fixed names variable ", i, ", in a problem of ", size());
    if (!allows(bounds[i], value)) {
      refuse("variable ", i, " can't be fixed at ", std::setprecision(17), value);
    }
    bounds[i].lower = bounds[i].upper = value;
    bounds[i].semi = false;
  }
  set_bounds(std::move(bounds), {}, starts);
}

void Model::set_bounds(std::vector<Bounds> declared, Checkpoint checkpoint,
                       std::span<const Solution> starts) {
  std::vector<Bounds> finite = implied_bounds(*this, declared);
  for (const Solution& start : starts) {
    for (std::int32_t i = 0; i < size(); ++i) {
      const double value = std::clamp(start[i], declared[i].lower, declared[i].upper);
      finite[i].lower = std::min(finite[i].lower, value);
      finite[i].upper = std::max(finite[i].upper, value);
    }
  }
  domains_ = Domains(std::move(finite));
  declared_ = std::move(declared);

  const auto size_of = [&](const Products& products) {
    double sum = 0;
    for (const auto& [weight, factors] : products) {
      checkpoint.pass(factors.size());
      // A factor that is always zero does not keep the others from overflowing.
      double size = 1;
      for (const Factor& each : factors) {
        const double own = each.over(domains_[each.index]).size();
        size *= std::max(
            is_unbounded(domains_[each.index]) ? each.at(domains_.reach(each.index)) : own, 1.0);
      }
      sum += std::abs(weight) * size;
    }
    return sum;
  };
  magnitude_ =
      std::abs(offset()) + size_of(products_) + (permutation_ ? permutation_->magnitude : 0);
  for (std::int32_t i = 0; i < size(); ++i) {
    double size = std::abs(linear_[i]) + std::abs(square(i)) * domains_.reach(i);
    couplings_.for_row(i, [&](std::int32_t j, double value) {
      size += std::abs(value) * std::max(domains_.reach(j), 1.0) / 2;
    });
    magnitude_ += size * std::max(domains_.reach(i), 1.0);
  }
  double largest = 0;
  for (std::int32_t row = 0; row < rows_.size(); ++row) {
    checkpoint.pass(rows_.terms[row].size());
    Limits& limits = rows_.limits[row];
    double size = size_of(rows_.products(row));
    for (const auto [i, value] : rows_.terms[row]) size += std::abs(value) * domains_.reach(i);
    size += limits.excess(0);
    // A derived model's rows keep the margin of those that they came from.
    limits.margin = std::max(limits.margin, limits.margin_for(size, rows_.length(row)));
    magnitude_ += limits.soft_cost(size);
    largest += size;
  }
  if (!std::isfinite(8 * (magnitude_ + largest))) {
    refuse("the objective or a constraint can overflow float64; scale the coefficients down");
  }
}

}  // namespace quboswarm
