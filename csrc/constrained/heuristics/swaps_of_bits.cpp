#include <algorithm>

#include "constrained/heuristics/swap_table.hpp"

namespace quboswarm {
namespace {

class BitSwaps final : public SwapTable {
 public:
  BitSwaps(const ConstrainedFormulation& formulation, State& state, std::int32_t count)
      : SwapTable(count, static_cast<std::int32_t>(formulation.rows.size()) - count),
        formulation_(formulation),
        state_(state),
        cells_(items * stride, kNone),
        pairs_(cells_.size()) {
    const bool upright = std::ssize(formulation.groups.groups) == items;
    for (std::int32_t i = 0; i < formulation.n; ++i) {
      const std::int32_t group = formulation.groups.group_of[i];
      const std::int32_t crossing = formulation.groups.crossing_of[i];
      cells_[upright ? at(group, crossing) : at(crossing, group)] = i;
    }
  }

  [[nodiscard]] double cost_at(std::int32_t item, std::int32_t place) const override {
    const std::int32_t i = cells_[at(item, place)];
    return i == kNone ? kInfinity : formulation_.linear[i];
  }

  [[nodiscard]] bool is_at(const Solution& x, std::int32_t item,
                           std::int32_t place) const override {
    return x[cells_[at(item, place)]] != 0;
  }

  bool place() override {
    std::vector<double> x(formulation_.n);
    for (std::int32_t item = 0; item < items; ++item) {
      if (cell(item, item) != kNone) x[cell(item, item)] = 1;
    }
    state_.place(x, {});
    if (std::ranges::count(x, 1.0) < items) return false;
    for (std::int32_t item = 0; item < items; ++item) price_pairs(item);
    deltas.assign(cells_.size(), kInfinity);
    price_swaps();
    return true;
  }

  void swap(std::int32_t a, std::int32_t b) override {
    for (const double step : {-1, 1}) {
      for (const std::int32_t item : {a, b}) {
        if (item < items) state_.move(cell(item, item), step);
      }
      if (step < 0) std::swap(place_of[a], place_of[b]);
    }
    price_pairs(a);
    price_pairs(b);
    price_swaps();
  }

 private:
  static constexpr std::int32_t kNone = Groups::kNone;

  /// Returns the variable that puts `item` where `other` is. A dummy has none.
  [[nodiscard]] std::int32_t cell(std::int32_t item, std::int32_t other) const {
    return item < items ? cells_[at(item, place_of[other])] : kNone;
  }

  /// Computes the couplings among the four variables of each swap that involves this item.
  void price_pairs(std::int32_t item) {
    const auto coupling = [&](std::int32_t i, std::int32_t j) {
      return formulation_.couplings.at(i, j);
    };
    for (std::int32_t other = 0; other < places; ++other) {
      const auto [a, b] = std::minmax(item, other);
      if (a == b || a >= items) continue;
      const std::int32_t a_on = cell(a, b);
      const std::int32_t b_on = cell(b, a);
      double& price = pairs_[at(a, b)] =
          a_on == kNone || (b < items && b_on == kNone) ? kInfinity : 0;
      if (price != 0 || formulation_.is_linear) continue;
      const std::int32_t a_off = cell(a, a);
      if (formulation_.groups.coupled_within) price -= coupling(a_off, a_on);
      if (b >= items) continue;
      const std::int32_t b_off = cell(b, b);
      price += item == a ? coupling(a_off, b_off) + coupling(a_on, b_on)
                         : coupling(b_off, a_off) + coupling(b_on, a_on);
      if (formulation_.groups.coupled_within)
        price -= coupling(b_off, b_on) + coupling(a_off, b_on) + coupling(b_off, a_on);
    }
    state_.work += (formulation_.couplings.dense() ? 6.0 : 30.0) * places;
  }

  void price_swaps() {
    const double* const field = state_.field.data();
    held_.assign(places, 0);
    for (std::int32_t item = 0; item < items; ++item) held_[item] = field[cell(item, item)];
    for (std::int32_t a = 0; a < items; ++a) {
      const std::int32_t* const own = &cells_[at(a, 0)];
      const std::int32_t* const theirs = &cells_[place_of[a]];
      for (std::int32_t b = a + 1; b < places; ++b) {
        // A missing variable makes the pair's price infinite.
        const double mine = field[std::max(own[place_of[b]], 0)];
        const double other = b < items ? field[std::max(theirs[at(b, 0)], 0)] : 0;
        deltas[at(a, b)] = mine + other - held_[a] - held_[b] + pairs_[at(a, b)];
      }
    }
    state_.work += 0.6 * static_cast<double>(cells_.size());
  }

  const ConstrainedFormulation& formulation_;
  State& state_;
  /// This gives the variable of each item and place.
  std::vector<std::int32_t> cells_;
  std::vector<double> pairs_;
  /// This holds the field of each item's current variable.
  std::vector<double> held_;
};

}  // namespace

std::unique_ptr<SwapTable> swaps_of_bits(const ConstrainedFormulation& formulation, State& state) {
  const auto items =
      std::min(formulation.groups.groups.size(), formulation.groups.crossings.size());
  return std::make_unique<BitSwaps>(formulation, state, static_cast<std::int32_t>(items));
}

}  // namespace quboswarm
