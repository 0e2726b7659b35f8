// Rows that a move can keep by exchanging one variable for another.
#pragma once

#include <cstdint>
#include <vector>

namespace quboswarm {

struct RowView;

/// Groups are rows that count bits, and share no variable. Columns are other rows over those bits,
/// which share none either: the places of an assignment, or the agents' capacities.
struct Groups {
  static constexpr std::int32_t kNone = -1;

  struct Group {
    std::int32_t row;
    /// How many of its variables may be on.
    std::int32_t fewest;
    std::int32_t most;
  };

  [[nodiscard]] std::int32_t cell(std::int32_t group, std::int32_t column) const {
    return cells[group * columns.size() + column];
  }

  std::vector<Group> groups;
  /// If one does not count its variables, its `most` is 0.
  std::vector<Group> columns;
  /// For each variable.
  std::vector<std::int32_t> group_of, column_of;
  /// A variable in each group and column, or kNone.
  std::vector<std::int32_t> cells;
  bool are_all_rows = false;
  /// Whether they are all the rows, each allows one, each variable has a cell, and the cost is
  /// quadratic.
  bool is_assignment = false;
  /// For an assignment: whether two variables of some group or column are coupled.
  bool coupled_within = false;
};

/// Its `most` is 0 unless the row only counts bits.
Groups::Group as_count(const RowView& view, std::int32_t row);

/// Reads the view's rows and bounds.
Groups find_groups(const RowView& view);

}  // namespace quboswarm
