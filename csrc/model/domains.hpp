// Holds the values that each variable may take.
#pragma once

#include <cstdint>
#include <vector>

#include "model/rows.hpp"

namespace quboswarm {

class Domains {
 public:
  /// Describes n bits or n spins, without storing any bounds.
  Domains(std::int32_t n, bool spins);
  /// An integer's bounds must be integral. Those of a semi-continuous variable are widened to 0.
  explicit Domains(std::vector<Bounds> bounds);

  [[nodiscard]] const Bounds& operator[](std::int32_t i) const {
    return bounds_.empty() ? uniform_ : bounds_[i];
  }
  [[nodiscard]] std::vector<Bounds> all() const;
  /// Returns the largest absolute value that variable i can take, leaving out infinite ends.
  [[nodiscard]] double reach(std::int32_t i) const;
  /// Returns whether every value fits an Assignment.
  [[nodiscard]] bool narrow() const;
  [[nodiscard]] bool any_continuous() const { return any_continuous_; }
  /// Returns whether all variables are integers in a finite range.
  [[nodiscard]] bool finite() const { return finite_; }
  /// Returns the base-2 logarithm of the number of solutions.
  [[nodiscard]] double bits() const;

  [[nodiscard]] bool contain(const Solution& x) const;
  /// Moves each value that is outside its bounds to the nearest inside.
  [[nodiscard]] Solution clamp(Solution x) const;

 private:
  std::int32_t n_;
  Bounds uniform_;
  std::vector<Bounds> bounds_;
  bool any_continuous_ = false;
  bool finite_ = true;
};

}  // namespace quboswarm
