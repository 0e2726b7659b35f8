#include "model/domains.hpp"

#include <algorithm>
#include <cmath>

namespace quboswarm {
namespace {

std::uint64_t steps_of(const Bounds& bounds) {
  const auto span =
      static_cast<std::int64_t>(bounds.upper) - static_cast<std::int64_t>(bounds.lower);
  return span >> (bounds.spin ? 1 : 0);
}

}  // namespace

Domains::Domains(std::int32_t n, bool spins)
    : n_(n), uniform_{.lower = spins ? -1.0 : 0.0, .upper = 1, .spin = spins} {}

Domains::Domains(std::vector<Bounds> bounds)
    : n_(static_cast<std::int32_t>(bounds.size())), bounds_(std::move(bounds)) {
  for (Bounds& each : bounds_) {
    any_continuous_ |= each.continuous;
    finite_ &= !each.continuous && !each.semi && !is_unbounded(each);
    if (each.semi) each.lower = std::min(each.lower, 0.0);
    if (each.semi) each.upper = std::max(each.upper, 0.0);
  }
}

std::vector<Bounds> Domains::all() const {
  return bounds_.empty() ? std::vector(n_, uniform_) : bounds_;
}

double Domains::reach(std::int32_t i) const {
  const auto size = [](double end) { return std::isinf(end) ? 1 : std::abs(end); };
  return std::max(size((*this)[i].lower), size((*this)[i].upper));
}

bool Domains::narrow() const {
  return std::ranges::all_of(bounds_,
                             [](auto& each) { return each.lower >= -128 && each.upper < 128; });
}

double Domains::bits() const {
  if (!finite_) return kInfinity;
  double sum = bounds_.empty() ? n_ : 0;
  for (const Bounds& each : bounds_) sum += std::log2(static_cast<double>(steps_of(each) + 1));
  return sum;
}

bool Domains::contain(const Solution& x) const {
  for (std::int32_t i = 0; i < n_; ++i) {
    // NaN is inside no bounds.
    const bool is_inside = x[i] >= (*this)[i].lower && x[i] <= (*this)[i].upper;
    if (!is_inside) return false;
  }
  return true;
}

Solution Domains::clamp(Solution x) const {
  for (std::int32_t i = 0; i < n_; ++i) x[i] = std::clamp(x[i], (*this)[i].lower, (*this)[i].upper);
  return x;
}

}  // namespace quboswarm
