#pragma once

#include <vector>

#include "cpu/row_kernels.hpp"
#include "flight/flight.hpp"
#include "movers/rows/index_set.hpp"
#include "prepare/row_view.hpp"

namespace quboswarm {

/// Finds the least of the variables' ranks, at a cost in line with how many have changed: it keeps
/// the least of each block in a tree.
class RankTree {
 public:
  explicit RankTree(std::size_t stride);

  void touch(std::int32_t i) { dirty_.set(i / kBlock, true); }
  void touch_all() { all_dirty_ = true; }
  [[nodiscard]] bool all_touched() const { return all_dirty_; }

  /// The variable of least rank. Adds to `work`.
  std::int32_t least(cpu::Ranking ranking, Work& work);
  /// As of the last least().
  [[nodiscard]] double rank(std::int32_t i) const { return levels_[0][i]; }

 private:
  static constexpr std::int32_t kBlock = RowView::kBlock;

  const cpu::RowKernels& kernels_ = cpu::kernels_for<cpu::RowKernels>();
  /// The ranks, and then the least of each block of the level before.
  std::vector<Buffer<double>> levels_;
  IndexSet dirty_, dirty_above_;
  bool all_dirty_ = true;
};

}  // namespace quboswarm
