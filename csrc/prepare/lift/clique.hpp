// A squared row couples each pair of its variables by the product of their coefficients: a clique
// of rank one. Costs and other rows may lie on top of some of those couplings.
#pragma once

#include <optional>

#include "base/random.hpp"
#include "prepare/lift/penalty.hpp"

namespace quboswarm {

/// The terms and the weight of a penalty that `pivot` is in. Adds the entries read to `work`.
std::optional<Penalty> find_clique(const Residual& cost, std::int32_t pivot,
                                   const std::vector<Term>& neighbours, Random& random,
                                   double& work);

}  // namespace quboswarm
