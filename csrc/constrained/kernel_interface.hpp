// These are the vector kernels of the constrained search. See simd/isa.hpp for their rules.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/portable.hpp"
#include "simd/isa.hpp"

namespace quboswarm::cpu {

/// This is one side of a row before and after a change. An excess is negative while it holds.
struct SideChange {
  /// The sign is 1 for an upper limit and -1 for a lower one.
  double sign;
  double old_excess, old_weight;
  double new_excess, new_weight;

  /// Returns the change in the penalty of a move that adds `push`. `Real` may be a vector.
  template <class Real>
  [[nodiscard]] QS_SHARED Real operator()(Real push) const {
    const auto price = [&](double excess) {
      return greater<Real>(sign * push + excess, Real{}) - greater(excess, 0.0);
    };
    return new_weight * price(new_excess) - old_weight * price(old_excess);
  }
};

/// A variable's rank is what its move would add to the cost and the penalties, plus its bias.
struct Ranking {
  const double* step;
  const double* field;
  const double* penalty;
  const double* bias;
  double* ranks;
};

/// A swap is allowed if it is tabu no later than `step`, or its delta is below `record`.
struct Swaps {
  const double* deltas;
  const double* tabu_until;
  double step, record;
};

/// Counts and strides are multiples of 8.
struct RowKernels {
  /// A block has this many values. Arrays over the variables are padded to full blocks.
  static constexpr std::int32_t kBlock = 32;

  /// to += factor * from
  void (*add_scaled)(double* to, const double* from, std::size_t count, double factor);
  /// prices += change(row * step)
  void (*reprice)(double* prices, const double* row, const double* step, std::size_t count,
                  const SideChange& change);
  /// Computes the ranks in the blocks [first, end), and the minimum of each block.
  void (*rank)(const Ranking& ranking, std::size_t first, std::size_t end, double* minima);
  /// Returns the index of a block's minimum.
  std::size_t (*find_least)(const double* block);
  /// to[i][j] += left[i] * right[j]
  void (*add_outer)(double* to, const double* left, const double* right, std::size_t rows,
                    std::size_t stride);
  /// deltas[a][b] += (f[a] - f[b]) * (g[b] - g[a]), for at least each b > a.
  void (*shift_swaps)(double* deltas, const double* f, const double* g, std::size_t rows,
                      std::size_t stride);
  /// Returns the index of the first allowed swap of least finite delta, or -1.
  std::int64_t (*least_swap)(const Swaps& swaps, std::size_t rows, std::size_t stride);
};

}  // namespace quboswarm::cpu
