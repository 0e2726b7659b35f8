#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cpu/row_kernels.hpp"
#include "flight/flight.hpp"
#include "movers/rows/index_set.hpp"
#include "movers/rows/product_state.hpp"
#include "prepare/row_view.hpp"

namespace quboswarm {

/// A place in a view under rows, with its fields and its rows' sums. It remembers the best places
/// that it was asked to note, and counts its work.
class Point {
 public:
  struct Kept {
    Score score;
    std::vector<double> x;
  };

  Point(const RowView& view, std::int32_t wanted);

  /// Forgets what was kept, and the work.
  void reset();
  /// Computes everything anew, which also clears what rounding has added up.
  /// `tilt`, which may be empty, is added to the fields, but not to the cost.
  void place(const std::vector<double>& at, const std::vector<double>& tilt);
  void move(std::int32_t i, double step) {
    if (!view_.products.empty()) move_products(i, step);
    move_terms(i, step);
  }

  /// Calls push(row, amount) with what a step adds to each bent row of i, and to the cost's powers.
  template <class Push>
  void for_bends(std::int32_t i, double step, Push push) const {
    const auto bends = view_.products.bends_of(i);
    double amount = 0;
    for (const ProductTable::Bend& bend : bends) {
      const Factor power{i, bend.power};
      amount += field[view_.products.slot_of(bend)] * (power.at(x[i] + step) - power.at(x[i]));
      if (&bend == &bends.back() || (&bend)[1].row != bend.row)
        push(bend.row, std::exchange(amount, 0));
    }
  }
  /// The same, with what several steps add beyond each one alone.
  template <class Push>
  void for_overlaps(std::span<const Term> steps, Push push) {
    products_.for_overlaps(steps, x, push);
    for (const Term& step : steps.subspan(1)) work += 2 * view_.products.reach[step.index];
  }

  [[nodiscard]] bool feasible() const { return broken_.members().empty(); }
  [[nodiscard]] const std::vector<std::int32_t>& broken() const { return broken_.members(); }
  /// The soft rows that are broken, but for the curved ones.
  [[nodiscard]] const std::vector<std::int32_t>& unmet() const { return unmet_.members(); }

  /// Keeps this place if it is among the best. Returns whether it is the best.
  bool note() {
    const Score score{feasible() ? 0 : std::max(violation_, kLeastViolation),
                      cost + view_.precision};
    return score < bar_ && keep({score.violation, cost});
  }
  /// Best first. There is one after the first note().
  [[nodiscard]] const std::vector<Kept>& kept() const { return kept_; }

  std::vector<double> x;
  /// The cost's slope along each variable, but for its powers and the soft rows. The bends' slopes
  /// follow.
  Buffer<double> field;
  std::vector<double> sums;
  double cost = 0;
  Work work = 0;

 private:
  static constexpr double kLeastViolation = 1e-300;

  bool keep(Score score);
  void place_products();
  /// All but the products, whose share of the cost it takes from the field.
  void move_terms(std::int32_t i, double step);
  void move_products(std::int32_t i, double step);
  void set_sum(std::int32_t row, double sum);

  const RowView& view_;
  const cpu::RowKernels& kernels_ = cpu::kernels_for<cpu::RowKernels>();
  std::size_t wanted_;
  ProductState products_;
  std::vector<double> tilt_;
  IndexSet broken_, unmet_;
  double violation_ = 0;
  std::vector<Kept> kept_;
  Score bar_;
  /// Where it may differ from the best, so that a new best costs no whole copy.
  IndexSet moved_;
};

}  // namespace quboswarm
