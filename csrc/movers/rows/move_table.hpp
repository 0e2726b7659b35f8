#pragma once

#include <vector>

#include "cpu/row_kernels.hpp"
#include "movers/rows/jump.hpp"
#include "movers/rows/rank_tree.hpp"
#include "movers/rows/weights.hpp"

namespace quboswarm {

/// Each variable's move, a flip or a jump, and what it would add to the cost and the penalties.
/// A change costs what it touches.
class MoveTable {
 public:
  MoveTable(const RowView& view, Point& point, Weights& weights);

  /// After the point was placed, or the weights were reset or relaxed.
  void rebuild();
  /// The variable whose move has the least rank.
  std::int32_t best();
  [[nodiscard]] double rank(std::int32_t i) const { return ranks_.rank(i); }
  /// Makes the move of i.
  void take(std::int32_t i);
  /// Adds to a variable's rank: infinity to forbid its move, or a little to break ties.
  void set_bias(std::int32_t i, double bias) {
    bias_[i] = bias;
    ranks_.touch(i);
  }
  void raise(std::int32_t row, double factor);
  /// Lowers every weight.
  void lower(double factor);

 private:
  static constexpr std::int32_t kBlock = RowView::kBlock;

  /// After its field has changed.
  void touch(std::int32_t i) {
    ranks_.touch(i);
    if (view_.has_integers && !view_.is_bit(i)) stale_.set(i, true);
  }
  void touch_all();
  void touch_row(std::int32_t row);
  void touch_bent(std::int32_t row);
  /// After a move of i.
  void touch_products(std::int32_t i);
  /// From the row's sum and weights as they were, to what they are.
  void reprice(std::int32_t row, double old_sum, const Weights::Pair& old_weights);
  void reprice_squared(std::int32_t row, double old_sum);
  [[nodiscard]] double penalty_of(std::int32_t i, double step) const;
  double jump_of(std::int32_t i);
  void choose_move(std::int32_t i);

  const RowView& view_;
  const cpu::RowKernels& kernels_ = cpu::kernels_for<cpu::RowKernels>();
  Point& point_;
  Weights& weights_;
  Jumper jumper_;
  Buffer<double> step_, bias_;
  /// All that a move adds beside its field: for the rows, hard and soft, and its powers.
  Buffer<double> penalty_;
  RankTree ranks_;
  std::vector<std::int32_t> integers_;
  /// Those whose move must be chosen and priced again.
  IndexSet stale_;
  std::vector<double> old_sums_;
};

}  // namespace quboswarm
