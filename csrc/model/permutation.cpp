#include "model/permutation.hpp"

#include <algorithm>
#include <cmath>

#include "base/exact_sum.hpp"
#include "base/text.hpp"
#include "model/products.hpp"

namespace quboswarm {

Permutation::Permutation(std::int32_t n, std::vector<double> flows, std::vector<double> distances)
    : n(n), flows(std::move(flows)), distances(std::move(distances)) {
  const std::size_t cells = std::size_t{1} * n * n;
  if (this->flows.size() != cells || (!is_tour() && this->distances.size() != cells))
    refuse("the flows and distances must each have ", cells, " entries");
  double total = 0;
  double farthest = is_tour() ? 1 : 0;
  for (const double flow : this->flows) total += std::abs(flow);
  for (const double distance : this->distances)
    farthest = std::isnan(distance) ? distance : std::max(farthest, std::abs(distance));
  magnitude = total * farthest;
  if (std::isnan(total + farthest)) refuse("a flow or a distance is NaN");
  if (!std::isfinite(8 * (magnitude + total + farthest)))
    refuse("the objective can overflow float64; scale the coefficients down");
  is_integral = std::ranges::all_of(this->flows, quboswarm::is_integral) &&
                std::ranges::all_of(this->distances, quboswarm::is_integral);
}

double Permutation::objective(std::span<const double> x) const {
  const auto place = [&](std::size_t i) { return static_cast<std::size_t>(x[i]); };
  const auto size = static_cast<std::size_t>(n);
  ExactSum sum;
  if (is_tour()) {
    std::vector<std::vector<std::size_t>> items_at(size);
    for (std::size_t i = 0; i < size; ++i) items_at[place(i)].push_back(i);
    for (std::size_t i = 0; i < size; ++i) {
      for (const std::size_t j : items_at[(place(i) + 1) % size]) sum.add(flows[i * size + j]);
    }
    return sum.value();
  }
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j)
      sum.add(flows[i * size + j] * distances[place(i) * size + place(j)]);
  }
  return sum.value();
}

std::vector<Violation> Permutation::violations(std::span<const double> x) const {
  std::vector<double> counts(n);
  for (const double place : x) ++counts[static_cast<std::size_t>(place)];
  std::vector<Violation> broken;
  for (std::int32_t place = 0; place < n; ++place) {
    if (counts[place] != 1) broken.push_back({n + place, std::abs(counts[place] - 1)});
  }
  return broken;
}

}  // namespace quboswarm
