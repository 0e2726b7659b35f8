#include <algorithm>
#include <cmath>
#include <utility>

#include "constrained/formulation.hpp"

namespace quboswarm {
namespace {

/// This reads a square assignment as a route, with one family of rows as cities and one as stops.
class RouteReader {
 public:
  RouteReader(const ConstrainedFormulation& formulation, const std::vector<std::int32_t>& city_of,
              std::vector<std::int32_t> stop_of)
      : formulation_(formulation),
        k_(static_cast<std::int32_t>(formulation.groups.groups.size())),
        city_of_(city_of),
        stop_of_(std::move(stop_of)) {}

  std::optional<Route> read() {
    if (!order_stops()) return std::nullopt;
    const std::int32_t first = closed_ ? 0 : 1;
    const std::int32_t size = k_ + first;
    Route route{.size = size,
                .distances = std::vector<double>(std::size_t{1} * size * size),
                .variables = std::vector(std::size_t{1} * size * size, Groups::kNone)};
    const auto cell = [&](std::int32_t a, std::int32_t b) {
      return (a + first) * size + b + first;
    };
    for (std::int32_t i = 0; i < formulation_.n; ++i)
      route.variables[cell(city_of_[i], stop_of_[i])] = i;
    const auto variable = [&](auto city, auto stop) {
      return route.variables[cell(city, stop % k_)];
    };
    // Relative to stop 1, linear costs may depend only on the stop, except at a path's ends.
    const auto extra = [&](std::int32_t city, std::int32_t stop) {
      return formulation_.linear[variable(city, stop)] - formulation_.linear[variable(city, 1)];
    };
    for (std::int32_t a = 0; a < k_; ++a) {
      for (std::int32_t stop = first; stop < k_ - first; ++stop) {
        if (!same(extra(a, stop), extra(0, stop))) return std::nullopt;
      }
      if (!closed_) {
        route.distances[cell(-1, a)] = extra(a, 0);
        route.distances[cell(a, -1)] = extra(a, k_ - 1);
      }
      for (std::int32_t b = 0; b < k_; ++b) {
        if (a == b) continue;
        const double distance = formulation_.couplings.at(variable(a, 0), variable(b, 1));
        route.distances[cell(a, b)] = distance;
        route.reversible &= a < b || same(distance, route.distances[cell(b, a)]);
        // A sample of stops suffices: the route only proposes, and the formulation gives the costs.
        for (const std::int32_t stop : {1, k_ - 1 - first, (a + b) % (k_ - first)}) {
          if (!same(distance, formulation_.couplings.at(variable(a, stop), variable(b, stop + 1))))
            return std::nullopt;
        }
      }
    }
    return route;
  }

 private:
  [[nodiscard]] bool same(double a, double b) const {
    return std::abs(a - b) <= 1e-6 * formulation_.typical_delta;
  }

  /// Renumbers the stops along their chain. Returns false unless the couplings form one chain.
  bool order_stops() {
    std::vector<std::vector<std::int32_t>> beside(k_);
    for (std::int32_t i = 0; i < formulation_.n; ++i) {
      auto& own = beside[stop_of_[i]];
      formulation_.couplings.for_row(i, [&](std::int32_t j, double value) {
        if (value == 0 || own.size() > 2 || city_of_[j] == city_of_[i] ||
            stop_of_[j] == stop_of_[i])
          return;
        if (std::ranges::find(own, stop_of_[j]) == own.end()) own.push_back(stop_of_[j]);
      });
      if (own.size() > 2) return false;
    }
    const auto end =
        std::ranges::min_element(beside, {}, [](const auto& own) { return own.size(); });
    closed_ = end->size() == 2;
    std::vector<std::int32_t> places(k_, Groups::kNone);
    auto stop = static_cast<std::int32_t>(end - beside.begin());
    for (std::int32_t place = 0; place < k_ - 1; ++place) {
      places[stop] = place;
      const auto next =
          std::ranges::find(beside[stop], Groups::kNone, [&](auto s) { return places[s]; });
      if (next == beside[stop].end()) return false;
      stop = *next;
    }
    places[stop] = k_ - 1;
    for (std::int32_t& each : stop_of_) each = places[each];
    return true;
  }

  const ConstrainedFormulation& formulation_;
  std::int32_t k_;
  const std::vector<std::int32_t>& city_of_;
  std::vector<std::int32_t> stop_of_;
  bool closed_ = false;
};

Route route_of(const Permutation& tour, double sense) {
  Route route{.size = tour.n, .distances = tour.flows};
  for (double& distance : route.distances) distance *= sense;
  for (std::int32_t a = 0; a < tour.n; ++a) {
    for (std::int32_t b = 0; b < a; ++b)
      route.reversible &= route.distance(a, b) == route.distance(b, a);
  }
  return route;
}

}  // namespace

std::optional<Route> find_route(const ConstrainedFormulation& formulation) {
  const Model& model = *formulation.problem.model;
  if (formulation.is_permutation() && model.permutation()->is_tour())
    return route_of(*model.permutation(), model.sense());
  constexpr std::size_t kFewestCities = 5;
  const Groups& groups = formulation.groups;
  const std::size_t k = groups.groups.size();
  if (!groups.is_assignment || k < kFewestCities || groups.crossings.size() != k ||
      std::cmp_not_equal(formulation.n, k * k) ||
      std::ranges::count(groups.cells, Groups::kNone) > 0)
    return std::nullopt;
  if (auto route = RouteReader(formulation, groups.group_of, groups.crossing_of).read())
    return route;
  return RouteReader(formulation, groups.crossing_of, groups.group_of).read();
}

}  // namespace quboswarm
