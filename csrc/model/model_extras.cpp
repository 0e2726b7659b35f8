// Checks a user's bounds, products and rows, and adds them to a model.
#include <algorithm>
#include <cmath>
#include <limits>

#include "base/compensated_sum.hpp"
#include "base/exact_sum.hpp"
#include "base/text.hpp"
#include "model/model.hpp"

namespace quboswarm {
namespace {

/// Other programs write a huge number for "no bound": dimod 2^53 - 1, and LP files 1e20 or 1e30.
double whole_bound(double bound, double direction) {
  if (direction * bound >= kLargestWhole - 1)
    return direction * std::numeric_limits<double>::infinity();
  return direction * std::floor(direction * bound) + 0.0;
}

Bounds checked(Bounds given, std::int32_t i, const Namer& name) {
  if (std::isnan(given.lower) || std::isnan(given.upper)) {
    refuse("a bound of variable ", name(i), " is NaN");
  }
  Bounds bounds{whole_bound(given.lower, -1), whole_bound(given.upper, 1), given.spin};
  if (bounds.spin)
    bounds = {bounds.lower < 0 ? -1 : std::max(bounds.lower, 1.0),
              bounds.upper > 0 ? 1 : std::min(bounds.upper, -1.0), true};
  if (bounds.lower > bounds.upper || std::max(bounds.lower, -bounds.upper) >= kLargestWhole - 1) {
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

/// Those of a row's products that are no more than a term or a constant become that.
void straighten(Products& products, const std::vector<Bounds>& bounds, std::vector<Term>& terms,
                Limits& limits) {
  ExactSum constant;
  for (const auto& [weight, factors] : tidy(products, bounds, 1)) {
    constant.add(weight, factors.empty() ? 1 : factors[0].base);
    if (!factors.empty()) terms.push_back({factors[0].index, weight * factors[0].scale});
  }
  limits.lower -= constant.value();
  limits.upper -= constant.value();
}

Rows checked(Rows given, const std::vector<Bounds>& bounds, const Namer& name) {
  const std::int64_t n = std::ssize(bounds);
  Rows rows;
  std::vector<Term> sorted;
  std::vector<Term> terms;
  for (std::int32_t row = 0; row < given.size(); ++row) {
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
    if (given.bent.contains(row)) {
      products = std::move(given.bent[row]);
      check(products, n, text("constraint ", name(row)));
      straighten(products, bounds, sorted, limits);
    }
    if (!std::ranges::is_sorted(sorted, {}, &Term::index))
      std::ranges::stable_sort(sorted, {}, &Term::index);
    terms.clear();
    for (const Term& term : sorted) {
      if (term.index < 0 || term.index >= n) {
        refuse("constraint ", name(row), " names a variable outside a problem of ", n);
      }
      if (terms.empty() || terms.back().index != term.index) terms.push_back({term.index, 0});
      terms.back().value += term.value;
      if (!std::isfinite(terms.back().value)) {
        refuse("a coefficient of constraint ", name(row), " is ",
               std::isnan(term.value) ? "NaN" : "infinite");
      }
    }
    std::erase_if(terms, [](const Term& term) { return term.value == 0; });
    limits.whole = is_whole(limits.lower) && is_whole(limits.upper) &&
                   std::ranges::all_of(terms, is_whole, &Term::value) &&
                   std::ranges::all_of(products, is_whole, &Product::weight);
    rows.add(terms, limits, std::move(products));
  }
  return rows;
}

bool is_bit(const Bounds& bounds) { return bounds.lower >= 0 && bounds.upper <= 1 && !bounds.spin; }

std::string by_number(std::int64_t k) { return text(k); }

}  // namespace

Model::Model(Model&& objective, Extras extras) : Model(std::move(objective)) {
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
  add_to_matrix(tidy(extras.products, extras.bounds, 2), extras.linear);
  products_ = std::move(extras.products);
  rows_ =
      checked(std::move(extras.rows), extras.bounds, extras.row_name ? extras.row_name : by_number);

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
    if (!is_bit(bounds) || (both >= kLargestWhole && linear_[i] != 0 && extras.linear[i] != 0)) {
      squares_.resize(size());
      squares_[i] = std::exchange(linear_[i], 0);
      free_bits = false;
    }
    linear_[i] += extras.linear[i];
  }
  set_bounds(std::move(extras.bounds), variable_name);
  sums_bits_ = magnitude_ < kLargestWhole && squares_.empty() && products_.empty() &&
               std::ranges::none_of(rows_.limits, &Limits::soft);
  if (rows_.size() > 0 || !products_.empty()) return;
  if (free_spins) become_ising();
  if (free_bits || free_spins) declared_.clear();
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

Model::Model(const Model& other, std::span<const std::pair<std::int64_t, std::int64_t>> fixed)
    : Model(other) {
  std::vector<Bounds> bounds = other.bounds();
  for (const auto& [i, given] : fixed) {
    if (i < 0 || i >= size()) refuse("fixed names variable ", i, ", in a problem of ", size());
    const auto value = static_cast<double>(given);
    if (value < bounds[i].lower || value > bounds[i].upper || (bounds[i].spin && value == 0) ||
        std::abs(value) >= kLargestWhole) {
      refuse("variable ", i, " can't be fixed at ", given);
    }
    bounds[i].lower = bounds[i].upper = value;
  }
  set_bounds(std::move(bounds), by_number);
}

void Model::set_bounds(std::vector<Bounds> declared, const Namer& name) {
  std::vector<bool> curved(size());
  const auto curve = [&](const Products& products) {
    for (const Product& product : products) {
      for (const Factor& factor : product.factors) curved[factor.index] = true;
    }
  };
  curve(products_);
  for (std::int32_t row = 0; row < rows_.size(); ++row) {
    curve(rows_.products(row));
    if (!rows_.limits[row].soft()) continue;
    for (const Term& term : rows_.terms[row]) curved[term.index] = true;
  }
  const auto slope = [&](std::int32_t i) {
    const auto nonzero = [](double value) { return value != 0; };
    const bool straight =
        !curved[i] && square(i) == 0 && std::ranges::none_of(couplings_.stored(i), nonzero);
    return straight ? sense() * linear_[i] : std::numeric_limits<double>::quiet_NaN();
  };
  domains_ = Domains(infer_bounds(rows_, declared, slope, name));
  declared_ = std::move(declared);

  const auto size_of = [&](const Products& products) {
    double sum = 0;
    for (const auto& [weight, factors] : products) {
      // A factor that is always zero does not keep the others from overflowing.
      double size = 1;
      for (const Factor& each : factors)
        size *= std::max(each.over(domains_[each.index]).size(), 1.0);
      sum += std::abs(weight) * size;
    }
    return sum;
  };
  magnitude_ = std::abs(offset()) + size_of(products_);
  for (std::int32_t i = 0; i < size(); ++i) {
    double size = std::abs(linear_[i]) + std::abs(square(i)) * domains_.reach(i);
    couplings_.for_row(i, [&](std::int32_t j, double value) {
      size += std::abs(value) * std::max(domains_.reach(j), 1.0) / 2;
    });
    magnitude_ += size * std::max(domains_.reach(i), 1.0);
  }
  double largest = 0;
  for (std::int32_t row = 0; row < rows_.size(); ++row) {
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
