#pragma once

#include "worker/stage.hpp"

namespace quboswarm {

/// Enumeration takes problems of up to two to this power of solutions.
inline constexpr std::int32_t kMostEnumeratedBits = 22;

/// Returns whether a problem has few enough solutions, and cheap enough ones, to visit them all.
bool is_enumerable(const Model& model);

/// This is the base of the depth-first branch-and-bound methods. It visits nodes in slices that
/// double, between which the heuristics may find a better incumbent to prune by.
class TreeSearch : public Stage {
 public:
  static constexpr Work kFirstSlice = 1e6;

  /// It gives up after `most` work.
  TreeSearch(const StageSetup& setup, Work node_work, Work first_slice, Work most);

  StageResult resume() final;

 protected:
  /// Visits the next node. Returns false if none is left.
  virtual bool visit_node() = 0;
  /// Offers a solution of the presolved problem.
  void offer(const Solution& x);

  /// A node is pruned unless its bound is below this.
  Score cutoff_;
  /// A bound must pass the cutoff by this much, as rounding may have raised it.
  double rounding_ = context_.model.rounding() + model_.rounding();

 private:
  Work node_work_;
  Work first_slice_;
  Work most_;
  Work done_ = 0;
};

}  // namespace quboswarm
