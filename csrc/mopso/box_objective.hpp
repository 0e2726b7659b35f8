#pragma once

#include <array>
#include <span>
#include <vector>

#include "quboswarm/pareto.hpp"

namespace quboswarm {

using Pair = std::array<double, 2>;

/// A user's two objectives, seen from the unit cube in which swarms move.
class BoxObjective {
 public:
  /// Checks the bounds. All three must outlive this.
  BoxObjective(const detail::BatchObjective& objective, std::span<const double> lower,
               std::span<const double> upper, int threads);

  [[nodiscard]] std::size_t size() const { return lower_.size(); }
  /// Maps points, laid end to end, from the unit cube to the box.
  [[nodiscard]] std::vector<double> to_box(std::span<const double> unit) const;
  /// Refuses a NaN.
  [[nodiscard]] std::vector<Pair> evaluate(std::span<const double> unit) const;
  /// The non-dominated ones of these points.
  [[nodiscard]] Front front(std::span<const double> unit, const std::vector<Pair>& f) const;

 private:
  const detail::BatchObjective& objective_;
  std::span<const double> lower_;
  std::span<const double> upper_;
  int threads_;
};

}  // namespace quboswarm
