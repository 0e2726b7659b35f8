// Checks a user's bounds and rows, and adds them to a model.
#include <algorithm>
#include <cmath>
#include <limits>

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

Rows checked(const Rows& given, std::int32_t n, const Namer& name) {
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
                   std::ranges::all_of(terms, is_whole, &Term::value);
    rows.add(terms, limits);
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
  rows_ = checked(extras.rows, size(), extras.row_name ? extras.row_name : by_number);

  bool free_bits = true;
  for (std::int32_t i = 0; i < size(); ++i) {
    if (!std::isfinite(extras.linear[i]))
      refuse("the linear term of variable ", variable_name(i), " is not finite");
    const Bounds& bounds = extras.bounds[i] = checked(extras.bounds[i], i, variable_name);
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
  sums_bits_ = magnitude_ < kLargestWhole && squares_.empty() &&
               std::ranges::none_of(rows_.limits, &Limits::soft);
  if (free_bits && rows_.size() == 0) declared_.clear();
}

Model::Model(const Model& other, std::span<const std::pair<std::int64_t, std::int64_t>> fixed)
    : Model(other) {
  std::vector<Bounds> bounds = declared_.empty() ? domains_.all() : declared_;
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
  for (std::int32_t row = 0; row < rows_.size(); ++row) {
    if (!rows_.limits[row].soft()) continue;
    for (const Term& term : rows_.terms[row]) curved[term.index] = true;
  }
  const auto slope = [&](std::int32_t i) {
    const auto nonzero = [](double value) { return value != 0; };
    const bool straight =
        !curved[i] && squares_[i] == 0 && std::ranges::none_of(couplings_.stored(i), nonzero);
    return straight ? sense() * linear_[i] : std::numeric_limits<double>::quiet_NaN();
  };
  domains_ = Domains(infer_bounds(rows_, declared, slope, name));
  declared_ = std::move(declared);

  magnitude_ = std::abs(offset());
  for (std::int32_t i = 0; i < size(); ++i) {
    double size =
        std::abs(linear_[i]) + (squares_.empty() ? 0 : std::abs(squares_[i]) * domains_.reach(i));
    couplings_.for_row(i, [&](std::int32_t j, double value) {
      size += std::abs(value) * std::max(domains_.reach(j), 1.0) / 2;
    });
    magnitude_ += size * std::max(domains_.reach(i), 1.0);
  }
  double largest = 0;
  for (std::int32_t row = 0; row < rows_.size(); ++row) {
    Limits& limits = rows_.limits[row];
    double size = 0;
    for (const auto [i, value] : rows_.terms[row]) size += std::abs(value) * domains_.reach(i);
    size += limits.excess(0);
    // A derived model's rows keep the margin of those that they came from.
    limits.margin = std::max(limits.margin, limits.margin_for(size, rows_.terms[row].size()));
    magnitude_ += limits.soft_cost(size);
    largest += size;
  }
  if (!std::isfinite(8 * (magnitude_ + largest))) {
    refuse("the objective or a constraint can overflow float64; scale the coefficients down");
  }
}

}  // namespace quboswarm
