#include "movers/rows/matching.hpp"

#include <limits>

namespace quboswarm {

std::vector<std::int32_t> cheapest_matching(const std::vector<double>& costs, std::int32_t items,
                                            std::int32_t places,
                                            const std::function<bool()>& going) {
  constexpr double kFar = std::numeric_limits<double>::infinity();
  // One more place holds the item that is being added.
  std::vector<std::int32_t> item_at(places + 1, -1);
  std::vector<std::int32_t> from(places + 1);
  std::vector<double> item_prices(items);
  std::vector<double> place_prices(places + 1);
  for (std::int32_t item = 0; item < items; ++item) {
    std::vector<double> distances(places, kFar);
    std::vector<bool> reached(places + 1);
    std::int32_t at = places;
    for (item_at[at] = item; item_at[at] >= 0;) {
      if (!going()) return {};
      reached[at] = true;
      const std::int32_t moving = item_at[at];
      std::int32_t nearest = -1;
      for (std::int32_t place = 0; place < places; ++place) {
        if (reached[place]) continue;
        const double distance = costs[std::size_t{1} * moving * places + place] -
                                item_prices[moving] - place_prices[place];
        if (distance < distances[place]) {
          distances[place] = distance;
          from[place] = at;
        }
        if (nearest < 0 || distances[place] < distances[nearest]) nearest = place;
      }
      const double step = distances[nearest];
      for (std::int32_t place = 0; place <= places; ++place) {
        if (reached[place]) {
          item_prices[item_at[place]] += step;
          place_prices[place] -= step;
        } else {
          distances[place] -= step;
        }
      }
      at = nearest;
    }
    for (; at != places; at = from[at]) item_at[at] = item_at[from[at]];
  }
  item_at.pop_back();
  return item_at;
}

}  // namespace quboswarm
