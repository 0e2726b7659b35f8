// Exact minimisation by eliminating one variable after another. Each leaves a table over its
// neighbours, so the cost doubles with the most neighbours that any has by then: the width.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/random.hpp"
#include "base/stop.hpp"
#include "model/bits.hpp"
#include "model/matrix.hpp"
#include "prepare/arithmetics.hpp"

namespace quboswarm {

/// The sum of linear[i] x[i], and of couplings(i, j) x[i] x[j] over i < j. The matrix is sparse.
struct Sparse {
  std::vector<Energy> linear;
  Matrix<Energy> couplings = Matrix<Energy>::empty(0);
};

struct Order {
  std::vector<std::int32_t> variables;
  /// The entries of all its tables.
  double cells = 0;
  /// The entries that were read to find it.
  double steps = 0;
};

/// Of all the variables, with at most this many cells; nothing if none is found.
std::optional<Order> order_all(const Matrix<Energy>& couplings, double most_cells,
                               Checkpoint& checkpoint);

/// Of as many variables as keep to this width, chosen at random.
Order order_some(const Matrix<Energy>& couplings, std::size_t width, Random& random,
                 Checkpoint& checkpoint);

/// The best values of the variables in the order, while all others are 0. Where it makes no
/// difference, a value is drawn.
Bits eliminate(const Sparse& problem, const Order& order, Random& random, Checkpoint& checkpoint);

}  // namespace quboswarm
