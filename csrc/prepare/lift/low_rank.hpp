// Several equalities over the same variables add up to couplings of low rank. They can't be told
// apart, but any factors of that sum hold where they do.
#pragma once

#include <vector>

#include "base/random.hpp"
#include "prepare/lift/penalty.hpp"

namespace quboswarm {

/// Two or more rows of real terms, which make up all couplings among these variables; or none.
/// `members` must be in order.
std::vector<Penalty> factorise(const Residual& cost, const std::vector<Term>& members,
                               Random& random);

}  // namespace quboswarm
