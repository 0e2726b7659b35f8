// The default search works in integers, whatever the coefficients: gains then never drift, and
// every device takes the same path. This chooses the unit and the width.
#pragma once

#include <algorithm>
#include <cstdint>
#include <variant>
#include <vector>

#include "base/stop.hpp"
#include "model/matrix.hpp"
#include "model/model.hpp"
#include "prepare/arithmetics.hpp"

namespace quboswarm {

/// The energy of x is the sum of linear[i] x[i], and of coupling(i, j) x[i] x[j] over i < j.
/// Every field, linear[i] + the sum of coupling(i, j) x[j], is strictly inside Gain's range.
template <class WeightType, class GainType>
struct Coefficients {
  using Weight = WeightType;
  using Gain = GainType;

  [[nodiscard]] bool has_dense() const { return !dense.values.empty(); }
  [[nodiscard]] bool has_sparse() const { return !sparse.starts.empty(); }

  /// The mean length of the shorter storage's rows.
  [[nodiscard]] std::size_t stored_degree() const {
    return has_sparse() ? sparse.values.size() / sparse.n : dense.n;
  }

  /// Calls visit(j, coupling) along row i, in the shorter storage.
  template <class Visit>
  void for_row(std::int32_t i, Visit&& visit) const {
    if (has_sparse()) {
      sparse.for_row(i, visit);
    } else {
      dense.for_row(i, visit);
    }
  }

  /// Makes the dense rows from the sparse ones.
  void spread_rows(Checkpoint& checkpoint) {
    dense = convert<Weight>(
        sparse, linear.size(), 0, [](auto, auto, Gain value) { return static_cast<Weight>(value); },
        [&](auto) { checkpoint.pass(linear.size()); });
  }

  /// Makes the sparse rows from the dense ones, if they are missing.
  void list_edges() {
    if (has_sparse()) return;
    const auto zeros = std::ranges::count(dense.values, 0);
    sparse = convert<Gain>(dense, 0, std::ssize(dense.values) - zeros,
                           [](auto, auto, Weight value) { return static_cast<Gain>(value); });
  }

  /// Padded with zeros to whole lines, and as long as a dense row's stride.
  Buffer<Gain> linear;
  /// At least one of the two is there; between the extremes of density, both are.
  Matrix<Weight> dense;
  Matrix<Gain> sparse;
};

using AnyCoefficients = ForArithmetics<std::variant, Coefficients>;

struct Quantised {
  AnyCoefficients coefficients;
  double unit = 1;
  /// Whether energy times unit, plus the constant, is an objective's exact value. If not, each
  /// term was rounded by at most half a unit.
  bool exact = false;
};

/// A cost that far outweighs all rewards together is lowered to `ceiling` times their sum.
Quantised quantise(const Model& model, double ceiling, Checkpoint& checkpoint);

}  // namespace quboswarm
