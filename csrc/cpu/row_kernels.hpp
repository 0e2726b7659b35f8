// The vector kernels of the search under rows. See simd/isa.hpp for their rules.
#pragma once

#include <cstddef>

#include "base/portable.hpp"
#include "simd/isa.hpp"

namespace quboswarm::cpu {

/// One limit of a row, before and after a change. An excess is negative while the limit holds.
struct SideChange {
  /// 1 for an upper limit, and -1 for a lower one.
  double sign;
  double old_excess, old_weight;
  double new_excess, new_weight;

  /// How much dearer that makes a move which adds `push` to the row. `Real` may be a vector.
  template <class Real>
  [[nodiscard]] QS_SHARED Real operator()(Real push) const {
    const auto price = [&](double excess) {
      return greater<Real>(sign * push + excess, Real{}) - greater(excess, 0.0);
    };
    return new_weight * price(new_excess) - old_weight * price(old_excess);
  }
};

/// For each variable, what its move would add to the cost and the penalties.
struct Ranking {
  const double* step;
  const double* field;
  const double* penalty;
  const double* bias;
  double* ranks;
};

/// Counts are multiples of 8, and a block is RowView::kBlock values.
struct RowKernels {
  /// to += factor * from
  void (*add_scaled)(double* to, const double* from, std::size_t count, double factor);
  /// prices += change(row * step)
  void (*reprice)(double* prices, const double* row, const double* step, std::size_t count,
                  const SideChange& change);
  /// Fills in the ranks of the blocks from `first` to before `end`, and the least of each.
  void (*rank)(const Ranking& ranking, std::size_t first, std::size_t end, double* minima);
  /// The place in a block of its least value.
  std::size_t (*find_least)(const double* block);
};

}  // namespace quboswarm::cpu
