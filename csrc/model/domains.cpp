#include "model/domains.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "base/exact_sum.hpp"
#include "base/text.hpp"
#include "model/propagation.hpp"

namespace quboswarm {
namespace {

std::uint64_t steps_of(const Bounds& bounds) {
  const auto span =
      static_cast<std::int64_t>(bounds.upper) - static_cast<std::int64_t>(bounds.lower);
  return span >> (bounds.spin ? 1 : 0);
}

/// The value from which on, in this direction, variable i has done all that it can for its rows.
/// Infinite if another variable's bounds leave that open.
double enough(const Rows& rows, std::span<const Term> column, const std::vector<Bounds>& bounds,
              std::int32_t i, double direction) {
  double most = direction * (direction > 0 ? bounds[i].lower : bounds[i].upper);
  for (const auto [row, own] : column) {
    const double sign = own * direction > 0 ? 1 : -1;
    double need = sign * (sign > 0 ? rows.limits[row].lower : rows.limits[row].upper);
    if (std::isinf(need)) continue;
    double size = std::abs(need);
    for (const auto [j, value] : rows.terms[row]) {
      if (j == i) continue;
      const double least = sign * value * (sign * value > 0 ? bounds[j].lower : bounds[j].upper);
      need -= least;
      size += std::abs(least);
    }
    for (const Product& product : rows.products(row)) {
      const double least = product.over(bounds).times(sign).least;
      need -= least;
      size += std::abs(least);
    }
    need += rows.limits[row].margin_for(size, rows.length(row));
    most = std::max(most, std::ceil(need / std::abs(own)));
  }
  // With nothing to do for any row, and no other bound, zero is as good as any value.
  return direction * (most == -std::numeric_limits<double>::infinity() ? 0 : most);
}

}  // namespace

Domains::Domains(std::int32_t n, bool spins)
    : n_(n), uniform_{.lower = spins ? -1.0 : 0.0, .upper = 1, .spin = spins} {}

Domains::Domains(std::vector<Bounds> bounds)
    : n_(static_cast<std::int32_t>(bounds.size())), bounds_(std::move(bounds)) {
  for (const Bounds& each : bounds_) {
    width_ = std::max<std::size_t>(width_, (std::bit_width(steps_of(each)) + 7) / 8);
  }
}

std::vector<Bounds> Domains::all() const {
  return bounds_.empty() ? std::vector(n_, uniform_) : bounds_;
}

double Domains::reach(std::int32_t i) const {
  return std::max(-(*this)[i].lower, (*this)[i].upper);
}

bool Domains::narrow() const {
  return std::ranges::all_of(bounds_,
                             [](auto& each) { return each.lower >= -128 && each.upper < 128; });
}

double Domains::bits() const {
  double sum = bounds_.empty() ? n_ : 0;
  for (const Bounds& each : bounds_) sum += std::log2(static_cast<double>(steps_of(each) + 1));
  return sum;
}

Bits Domains::encode(std::span<const std::int64_t> x) const {
  Bits coded(n_ * width_);
  for (std::int32_t i = 0; i < n_; ++i) {
    Bounds below = (*this)[i];
    below.upper = std::clamp(static_cast<double>(x[i]), below.lower, below.upper);
    const std::uint64_t steps = steps_of(below);
    for (std::size_t k = 0; k < width_; ++k) coded[i * width_ + k] = steps >> (8 * k) & 0xff;
  }
  return coded;
}

Values Domains::decode(const Bits& x) const {
  Values values(n_);
  for (std::int32_t i = 0; i < n_; ++i) {
    std::int64_t steps = 0;
    for (std::size_t k = 0; k < width_; ++k) steps |= std::int64_t{x[i * width_ + k]} << (8 * k);
    const Bounds& bounds = (*this)[i];
    values[i] = static_cast<std::int64_t>(bounds.lower) + (bounds.spin ? 2 * steps : steps);
  }
  return values;
}

std::vector<Bounds> infer_bounds(const Rows& rows, std::vector<Bounds> declared,
                                 const std::function<double(std::int32_t)>& slope,
                                 const Namer& name) {
  const auto is_open = [](const Bounds& each) { return std::isinf(each.upper - each.lower); };
  if (std::ranges::none_of(declared, is_open)) return declared;
  const auto n = static_cast<std::int32_t>(declared.size());
  const TermLists columns = rows.terms.transposed(n);
  Stop never;
  Checkpoint unchecked(never);
  std::vector<Bounds> bounds = declared;
  for (bool progress = true; progress && std::ranges::any_of(bounds, is_open);) {
    propagate(rows, bounds, unchecked);
    // A cost such as a makespan is bounded only by the objective, which never wants more of it than
    // the rows can ask.
    progress = false;
    for (std::int32_t i = 0; i < n; ++i) {
      for (const double direction : {1.0, -1.0}) {
        double& end = direction > 0 ? bounds[i].upper : bounds[i].lower;
        if (!std::isinf(end) || !(direction * slope(i) >= 0)) continue;
        const double value = enough(rows, columns[i], bounds, i, direction);
        if (!(std::abs(value) < kLargestWhole)) continue;
        end = value;
        progress = true;
      }
    }
  }
  for (std::int32_t i = 0; i < n; ++i) {
    if (is_open(bounds[i])) {
      refuse("variable ", name(i), " has no ", std::isinf(bounds[i].upper) ? "upper" : "lower",
             " bound, and none follows from the constraints; give it one");
    }
    // What was declared stands, so that the least violating solution of an infeasible model is
    // there.
    if (std::isinf(declared[i].lower)) declared[i].lower = bounds[i].lower;
    if (std::isinf(declared[i].upper)) declared[i].upper = bounds[i].upper;
  }
  return declared;
}

}  // namespace quboswarm
