// Robust tabu search over assignments (Taillard, 1991). Each step prices every swap of two items'
// places from the fields, and makes the best that does not send both back where they just were.
#include <algorithm>
#include <cmath>
#include <limits>

#include "movers/row_mover.hpp"
#include "movers/rows/matching.hpp"

namespace quboswarm {
namespace {

class Swapping final : public RowMover {
 public:
  explicit Swapping(const Kit& kit)
      : RowMover(kit),
        items_(static_cast<std::int32_t>(
            std::min(view_.groups.groups.size(), view_.groups.columns.size()))),
        places_(static_cast<std::int32_t>(view_.rows.size()) - items_),
        cells_(std::size_t{1} * items_ * places_, kNone),
        pairs_(cells_.size()),
        place_of_(places_) {
    const bool upright = std::ssize(view_.groups.groups) == items_;
    for (std::int32_t i = 0; i < view_.n; ++i) {
      const std::int32_t group = view_.groups.group_of[i];
      const std::int32_t column = view_.groups.column_of[i];
      cells_[upright ? at(group, column) : at(column, group)] = i;
    }
  }

  [[nodiscard]] Prospect prospect() const override {
    return prospect_of(
        view_.route && !view_.is_linear ? Prospect::kOutsider : Prospect::kSpecialist, 10);
  }

 private:
  static constexpr std::int32_t kNone = Groups::kNone;
  static constexpr double kNever = std::numeric_limits<double>::infinity();

  [[nodiscard]] std::size_t at(std::int32_t item, std::int32_t place) const {
    return std::size_t{1} * item * places_ + place;
  }
  /// The variable that puts an item where another is. The spare places hold items that have none.
  [[nodiscard]] std::int32_t cell(std::int32_t item, std::int32_t other) const {
    return item < items_ ? cells_[at(item, place_of_[other])] : kNone;
  }

  [[nodiscard]] Work flight_work(Work work, bool following, Random& random) const override {
    const Work enough = 3.0 * view_.n * items_ * (following ? 10 : 100) * random.between(0.5, 2);
    return grown_past(enough, work, 0.3);
  }

  void fly(const std::vector<double>& start, Work work, Random& random) override {
    const Work end = point_.work + work;
    if (!begin_at(start, random)) return;
    const double tenure = items_ * random.between(0.7, 3.5);
    free_from_.assign(view_.n, 0);
    double least = point_.cost;
    for (std::int64_t step = 0; going(end); ++step) {
      const auto [a, b] = best_swap(step, least - point_.cost - view_.precision);
      if (a == b) continue;
      for (const std::int32_t item : {a, b}) {
        if (item < items_)
          free_from_[cell(item, item)] = step + 2 + std::lround(2 * tenure * random.uniform());
      }
      swap(a, b);
      least = std::min(least, point_.cost);
      note();
    }
  }

  /// At the cheapest matching by costs that draw it to `start`, or else by the linear costs if
  /// there are no others, or else by chance. False if it has no variable for some item.
  bool begin_at(const std::vector<double>& start, Random& random) {
    std::vector<double> costs(cells_.size());
    double worst = 0;
    for (std::size_t k = 0; k < cells_.size(); ++k) {
      const std::int32_t i = cells_[k];
      if (i == kNone) continue;
      costs[k] =
          view_.is_linear ? view_.linear[i] : random.uniform() - (start.empty() ? 0 : 2 * start[i]);
      worst += std::abs(costs[k]);
    }
    for (std::size_t k = 0; k < cells_.size(); ++k)
      costs[k] += cells_[k] == kNone ? 2 * worst + 1 : 0;
    const auto item_at = cheapest_matching(costs, items_, places_, [&] {
      point_.work += 3.0 * places_;
      return going(kNever);
    });
    std::vector<double> x(view_.n);
    for (std::int32_t place = 0, spare = items_; place < std::ssize(item_at); ++place) {
      const std::int32_t item = item_at[place];
      place_of_[item < 0 ? spare++ : item] = place;
      if (item >= 0 && cell(item, item) != kNone) x[cell(item, item)] = 1;
    }
    point_.place(x, {});
    note();
    if (std::ranges::count(x, 1.0) < items_) return false;
    for (std::int32_t item = 0; item < items_; ++item) price_pairs(item);
    for (int kicks = start.empty() ? 0 : 2 + random.index(items_ / 3 + 1); kicks > 0; --kicks) {
      const auto [a, b] = std::minmax({random.index(items_), random.index(places_)});
      if (a != b && std::isfinite(pairs_[at(a, b)])) swap(a, b);
    }
    return true;
  }

  /// What the four variables of each swap with this item add among themselves.
  void price_pairs(std::int32_t item) {
    const auto coupling = [&](std::int32_t i, std::int32_t j) { return view_.couplings.at(i, j); };
    for (std::int32_t other = 0; other < places_; ++other) {
      const auto [a, b] = std::minmax(item, other);
      if (a == b || a >= items_) continue;
      const std::int32_t a_on = cell(a, b);
      const std::int32_t b_on = cell(b, a);
      double& price = pairs_[at(a, b)] =
          a_on == kNone || (b < items_ && b_on == kNone) ? kNever : 0;
      if (price != 0 || view_.is_linear) continue;
      const std::int32_t a_off = cell(a, a);
      if (view_.groups.coupled_within) price -= coupling(a_off, a_on);
      if (b >= items_) continue;
      const std::int32_t b_off = cell(b, b);
      price += item == a ? coupling(a_off, b_off) + coupling(a_on, b_on)
                         : coupling(b_off, a_off) + coupling(b_on, a_on);
      if (view_.groups.coupled_within)
        price -= coupling(b_off, b_on) + coupling(a_off, b_on) + coupling(b_off, a_on);
    }
    point_.work += (view_.couplings.dense() ? 6.0 : 30.0) * places_;
  }

  /// A swap that gains more than `record` is allowed whatever is forbidden.
  std::pair<std::int32_t, std::int32_t> best_swap(std::int64_t step, double record) {
    const double* const field = point_.field.data();
    held_.assign(places_, 0);
    for (std::int32_t item = 0; item < items_; ++item) held_[item] = field[cell(item, item)];
    double least = kNever;
    std::pair best{0, 0};
    for (std::int32_t a = 0; a < items_; ++a) {
      const std::int32_t* const own = &cells_[at(a, 0)];
      const std::int32_t* const theirs = &cells_[place_of_[a]];
      const double* const pairs = &pairs_[at(a, 0)];
      for (std::int32_t b = a + 1; b < places_; ++b) {
        // A variable that is missing makes the pair's price infinite.
        const std::int32_t i = std::max(own[place_of_[b]], 0);
        const std::int32_t j = b < items_ ? std::max(theirs[at(b, 0)], 0) : i;
        const double gain = field[i] + (b < items_ ? field[j] : 0) - held_[a] - held_[b] + pairs[b];
        if (gain >= least || (gain >= record && std::min(free_from_[i], free_from_[j]) > step))
          continue;
        least = gain;
        best = {a, b};
      }
    }
    point_.work += 50 + 0.8 * static_cast<double>(cells_.size());
    return best;
  }

  void swap(std::int32_t a, std::int32_t b) {
    for (const double step : {-1, 1}) {
      for (const std::int32_t item : {a, b}) {
        if (item < items_) point_.move(cell(item, item), step);
      }
      if (step < 0) std::swap(place_of_[a], place_of_[b]);
    }
    price_pairs(a);
    price_pairs(b);
  }

  std::int32_t items_, places_;
  /// For each item and place, its variable.
  std::vector<std::int32_t> cells_;
  std::vector<double> pairs_;
  std::vector<std::int32_t> place_of_;
  /// The field of each item's variable.
  std::vector<double> held_;
  /// The step from which each variable may go on again.
  std::vector<std::int64_t> free_from_;
};

}  // namespace

std::unique_ptr<Mover> make_swap(const Kit& kit) {
  return kit.views.rows && kit.views.rows->groups.is_assignment ? std::make_unique<Swapping>(kit)
                                                                : nullptr;
}

}  // namespace quboswarm
