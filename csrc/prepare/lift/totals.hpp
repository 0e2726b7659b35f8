// Once the squares are out, a row's total is left in the linear terms, mixed with the costs.
#pragma once

#include <vector>

#include "prepare/lift/penalty.hpp"

namespace quboswarm {

/// Fits the rows' totals so that the costs which remain are least, and returns those costs.
/// `linear` stands for the cost's linear terms.
std::vector<double> fit_totals(const Residual& cost, std::vector<Penalty>& rows,
                               std::vector<double> linear);

/// Sets each row's limits to its total. Where that is in doubt, they allow the whole numbers on
/// both sides of it.
void choose_limits(const Residual& cost, std::vector<Penalty>& rows);

}  // namespace quboswarm
