// The values that each variable may take, and how a solution holds them.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "model/bits.hpp"
#include "model/rows.hpp"

namespace quboswarm {

class Domains {
 public:
  /// n bits or n spins, which take no memory.
  Domains(std::int32_t n, bool spins);
  /// The bounds must be whole and finite.
  explicit Domains(std::vector<Bounds> bounds);

  [[nodiscard]] const Bounds& operator[](std::int32_t i) const {
    return bounds_.empty() ? uniform_ : bounds_[i];
  }
  [[nodiscard]] std::vector<Bounds> all() const;
  /// The largest size of a variable's value.
  [[nodiscard]] double reach(std::int32_t i) const;
  /// Whether every value fits an Assignment.
  [[nodiscard]] bool narrow() const;
  /// The base-2 logarithm of the number of solutions.
  [[nodiscard]] double bits() const;

  /// A value outside its bounds becomes the nearest inside.
  [[nodiscard]] Bits encode(std::span<const std::int64_t> x) const;
  [[nodiscard]] Values decode(const Bits& x) const;

 private:
  std::int32_t n_;
  Bounds uniform_;
  std::vector<Bounds> bounds_;
  std::size_t width_ = 1;
};

/// How an error names a variable or a row.
using Namer = std::function<std::string(std::int64_t)>;

/// Finite bounds for the `declared` ones, within which a best solution lies. `slope` tells whether
/// a variable's cost only rises with it (1), only falls (-1), does neither (0), or can't be told
/// (NaN). Throws std::invalid_argument for a variable that the rows do not bound.
std::vector<Bounds> infer_bounds(const Rows& rows, std::vector<Bounds> declared,
                                 const std::function<double(std::int32_t)>& slope,
                                 const Namer& name);

}  // namespace quboswarm
