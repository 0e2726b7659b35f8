#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "prepare/lift/residual.hpp"

namespace quboswarm {

/// A row that counts bits is taken for "at most one" below this total.
inline constexpr double kOneHot = 0.75;

/// weight / 2 * (the sum of the terms - total)^2
struct Penalty {
  /// In the order of the variables.
  std::vector<Term> terms;
  double weight = 0;
  /// Whether the terms are whole numbers with no common factor.
  bool whole = true;
  /// As well as the linear terms tell it, which hold costs too.
  double total = 0;
  /// The sums that the search allows.
  double lower = 0;
  double upper = 0;

  [[nodiscard]] double heaviest() const {
    double most = 0;
    for (const Term& term : terms) most = std::max(most, std::abs(term.value));
    return most;
  }
  /// Whether it only counts bits.
  [[nodiscard]] bool counts(const Residual& cost) const {
    return std::ranges::all_of(
        terms, [&](const Term& term) { return term.value == 1 && cost.is_bit(term.index); });
  }
};

/// How many rows each variable is in.
std::vector<int> count_memberships(const Residual& cost, const std::vector<Penalty>& rows);
/// Whether the term's variable is in no other row, and in no product that is left.
bool is_slack(const Residual& cost, Term term, const std::vector<int>& memberships);
/// For a row whose total is out of the cost too.
bool has_slack(const Residual& cost, const Penalty& row, const std::vector<int>& memberships);

/// Whether reading its couplings would cost far more than the row is worth.
inline bool is_hub_of(const Residual& cost, std::int32_t i, const Penalty& row) {
  return cost.length(i) > 32 * row.terms.size() * row.terms.size();
}

inline bool within(double value, double expected, double share) {
  return std::abs(value - expected) <= share * std::abs(expected);
}

double median(std::vector<double> values);

}  // namespace quboswarm
