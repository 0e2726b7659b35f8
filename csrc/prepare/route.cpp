#include "prepare/route.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "prepare/row_view.hpp"

namespace quboswarm {
namespace {

/// Takes one family of a square grid for the cities, and the other for the stops.
class RouteReader {
 public:
  RouteReader(const RowView& view, const std::vector<std::int32_t>& city_of,
              std::vector<std::int32_t> stop_of)
      : view_(view),
        k_(static_cast<std::int32_t>(view.groups.groups.size())),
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
    for (std::int32_t i = 0; i < view_.n; ++i) route.variables[cell(city_of_[i], stop_of_[i])] = i;
    const auto variable = [&](auto city, auto stop) {
      return route.variables[cell(city, stop % k_)];
    };
    // Beside the second stop's, a linear cost may differ only by stop, or at an open way's ends.
    const auto extra = [&](std::int32_t city, std::int32_t stop) {
      return view_.linear[variable(city, stop)] - view_.linear[variable(city, 1)];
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
        const double distance = view_.couplings.at(variable(a, 0), variable(b, 1));
        route.distances[cell(a, b)] = distance;
        route.reversible &= a < b || same(distance, route.distances[cell(b, a)]);
        // A sample of the stops, as the route only proposes: costs come from the view.
        for (const std::int32_t stop : {1, k_ - 1 - first, (a + b) % (k_ - first)}) {
          if (!same(distance, view_.couplings.at(variable(a, stop), variable(b, stop + 1))))
            return std::nullopt;
        }
      }
    }
    return route;
  }

 private:
  [[nodiscard]] bool same(double a, double b) const {
    return std::abs(a - b) <= 1e-6 * view_.typical_gain;
  }

  /// Renumbers the stops along their chain. False unless each is coupled to the next alone.
  bool order_stops() {
    std::vector<std::vector<std::int32_t>> beside(k_);
    for (std::int32_t i = 0; i < view_.n; ++i) {
      auto& own = beside[stop_of_[i]];
      view_.couplings.for_row(i, [&](std::int32_t j, double value) {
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

  const RowView& view_;
  std::int32_t k_;
  const std::vector<std::int32_t>& city_of_;
  std::vector<std::int32_t> stop_of_;
  bool closed_ = false;
};

}  // namespace

std::optional<Route> find_route(const RowView& view) {
  constexpr std::size_t kFewestCities = 5;
  const Groups& groups = view.groups;
  const std::size_t k = groups.groups.size();
  if (!groups.is_assignment || k < kFewestCities || groups.columns.size() != k ||
      std::cmp_not_equal(view.n, k * k) || std::ranges::count(groups.cells, Groups::kNone) > 0)
    return std::nullopt;
  if (auto route = RouteReader(view, groups.group_of, groups.column_of).read()) return route;
  return RouteReader(view, groups.column_of, groups.group_of).read();
}

}  // namespace quboswarm
