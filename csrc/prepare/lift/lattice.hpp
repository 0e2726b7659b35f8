#pragma once

#include <optional>

#include "base/random.hpp"
#include "prepare/lift/penalty.hpp"

namespace quboswarm {

/// From a clique's rough factors to the whole coefficients that they are a multiple of, and the
/// weight. Real coefficients are believed only in a long row whose couplings fit them closely.
std::optional<Penalty> fit_lattice(const Residual& cost, std::vector<Term> factors, Random& random);

}  // namespace quboswarm
