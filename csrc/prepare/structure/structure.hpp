// Constraints that were written as penalties, read back from the matrix.
//
// They only propose moves. Gains always come from the coefficients, so a wrong guess costs time
// and nothing else.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "base/stop.hpp"
#include "model/model.hpp"

namespace quboswarm {

/// penalty * (items + slack - total)^2, where the least slack bit weighs 1.
struct WeightedSum {
  double penalty = 0;
  double total = 0;
  std::vector<Term> items;
  std::vector<Term> slack;  ///< Heaviest first.
};

/// Disjoint groups, in each of which every pair of variables is coupled by about the same penalty.
struct Family {
  static constexpr std::int32_t kNone = -1;

  std::vector<std::vector<std::int32_t>> groups;
  std::vector<double> penalties;       ///< For each group, its mean coupling.
  std::vector<std::int32_t> group_of;  ///< For each variable; empty if there are no groups.
  double strongest = 0;                ///< No coupling inside a group is greater.
  /// Whether the groups stand out, rather than being some of many overlapping cliques.
  bool distinct = true;

  [[nodiscard]] std::int32_t of(std::int32_t i) const {
    return groups.empty() ? kNone : group_of[i];
  }
};

struct Structure {
  [[nodiscard]] bool empty() const { return rows.groups.empty() && sums.empty(); }

  Family rows;
  /// If there are any, they cross the rows, whose variables are then in the order of their columns.
  Family columns;
  std::vector<WeightedSum> sums;
  /// For each variable, the sums that it is an item of, with its weight. Empty if there are none.
  std::vector<std::vector<Term>> sums_of;
  /// No coupling between two variables of the rows is less than this, nor is zero.
  double weakest = 0;
  /// For example "a 30 × 30 permutation".
  std::string description;
};

/// `linear` holds the model's linear costs. Takes time in line with the entries.
Structure find_structure(const Model& model, const std::vector<double>& linear,
                         Checkpoint& checkpoint);

}  // namespace quboswarm
