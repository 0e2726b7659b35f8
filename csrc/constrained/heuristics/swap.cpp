// This is robust tabu search for assignments (Taillard, 1991): it makes the best swap that does not
// return both items to recent places. Ours restarts where Taillard's forces long-unused moves.
#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "constrained/heuristics/constrained_heuristic.hpp"
#include "constrained/heuristics/swap_table.hpp"

namespace quboswarm {
namespace {

/// Solves a linear assignment with `items` <= `places` by shortest augmenting paths (the Hungarian
/// method; Kuhn, 1955). Returns each place's item or -1, or nothing if `going` ends it.
std::vector<std::int32_t> cheapest_matching(const std::vector<double>& costs, std::int32_t items,
                                            std::int32_t places,
                                            const std::function<bool()>& going) {
  constexpr double kFar = std::numeric_limits<double>::infinity();
  // An extra place holds the item that is being added.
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

class Swapping final : public ConstrainedHeuristic {
 public:
  explicit Swapping(const Setup& setup)
      : ConstrainedHeuristic(setup),
        table_((formulation_.is_permutation() ? swaps_of_places : swaps_of_bits)(formulation_,
                                                                                 state_)),
        items_(table_->items),
        places_(table_->places) {}

  [[nodiscard]] Prior prior() const override {
    // Its first matching solves a linear assignment outright.
    return prior_of(formulation_.is_linear ? Prior::kIdeal : Prior::kDedicated, 10);
  }

 private:
  [[nodiscard]] Work run_work(Work work, bool from_elite, Random& random) const override {
    const Work step = (formulation_.is_permutation() ? 0.5 : 3) * items_ * places_;
    return grown_past(step * items_ * (from_elite ? 3 : 30) * random.between(0.5, 2), work);
  }

  void execute(const std::vector<double>& start, Work work, Random& random) override {
    const Work end = state_.work + work;
    if (!begin_at(start, random)) return;
    SwapTable& table = *table_;
    const double tenure = items_ * parameters.swap_tenure.draw(random);
    left_until_.assign(table.deltas.size(), 0);
    tabu_until_.assign(table.deltas.size(), 0);
    double least = state_.cost;
    for (double step = 0; going(end); ++step) {
      // A tabu swap is allowed if it sets a record.
      const std::int64_t best = kernels_.least_swap({table.deltas.data(), tabu_until_.data(), step,
                                                     least - state_.cost - formulation_.precision},
                                                    items_, table.stride);
      state_.work += 50 + 0.12 * static_cast<double>(table.deltas.size());
      if (best < 0) continue;
      const auto a = static_cast<std::int32_t>(best / table.stride);
      const auto b = static_cast<std::int32_t>(best % table.stride);
      for (const std::int32_t item : {a, b}) {
        if (item < items_)
          left_until_[table.at(item, table.place_of[item])] =
              step + 2 + 2 * tenure * random.uniform();
      }
      table.swap(a, b);
      renew_tabu(a);
      renew_tabu(b);
      least = std::min(least, state_.cost);
      note();
    }
  }

  /// Updates how long each swap of this item is tabu.
  void renew_tabu(std::int32_t item) {
    const SwapTable& table = *table_;
    for (std::int32_t other = 0; other < (item < items_ ? places_ : items_); ++other) {
      const auto [a, b] = std::minmax(item, other);
      const double first = left_until_[table.at(a, table.place_of[b])];
      tabu_until_[table.at(a, b)] =
          b < items_ ? std::min(first, left_until_[table.at(b, table.place_of[a])]) : first;
    }
    state_.work += 1.5 * places_;
  }

  /// Starts at the cheapest matching, by the true costs if they are linear, or else by random costs
  /// that favour `start`. Returns false if some item is left where it may not be.
  bool begin_at(const std::vector<double>& start, Random& random) {
    SwapTable& table = *table_;
    std::vector<double> costs;
    double worst = 0;
    for (std::int32_t item = 0; item < items_; ++item) {
      for (std::int32_t place = 0; place < places_; ++place) {
        double& cost = costs.emplace_back(table.cost_at(item, place));
        if (cost == kInfinity) continue;
        if (!formulation_.is_linear)
          cost = random.uniform() - (!start.empty() && table.is_at(start, item, place) ? 2 : 0);
        worst += std::abs(cost);
      }
    }
    std::ranges::replace(costs, kInfinity, 2 * worst + 1);
    const auto item_at = cheapest_matching(costs, items_, places_, [&] {
      state_.work += 3.0 * places_;
      return going(kNoEnd);
    });
    if (item_at.empty()) table.place_of = indices_below(places_);
    for (std::int32_t place = 0, spare = items_; place < std::ssize(item_at); ++place)
      table.place_of[item_at[place] < 0 ? spare++ : item_at[place]] = place;
    const bool is_placed = table.place();
    note();
    if (!is_placed) return false;
    for (int kicks = start.empty() ? 0 : 2 + random.index(items_ / 2 + 1); kicks > 0; --kicks) {
      const auto [a, b] = std::minmax({random.index(items_), random.index(places_)});
      if (std::isfinite(table.deltas[table.at(a, b)])) table.swap(a, b);
    }
    return true;
  }

  const cpu::RowKernels& kernels_ = cpu::kernels_for<cpu::RowKernels>();
  std::unique_ptr<SwapTable> table_;
  std::int32_t items_, places_;
  /// These give the step until which an item may not return to a place, and that until which a swap
  /// would so return both of its items.
  Buffer<double> left_until_, tabu_until_;
};

}  // namespace

std::unique_ptr<Heuristic> make_swap(const Setup& setup) {
  const ConstrainedFormulation* const formulation = setup.formulations.constrained.get();
  const bool applies =
      formulation != nullptr &&
      (formulation->groups.is_assignment || (formulation->is_permutation() && !formulation->route));
  return applies ? std::make_unique<Swapping>(setup) : nullptr;
}

}  // namespace quboswarm
