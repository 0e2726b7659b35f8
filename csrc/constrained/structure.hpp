// A constrained formulation may have these structures, which some heuristics' moves follow.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace quboswarm {

struct ConstrainedFormulation;

/// Groups are disjoint cardinality constraints. Crossings are a second family of disjoint rows over
/// the same variables, such as the locations of an assignment or the agents' capacities.
struct Groups {
  static constexpr std::int32_t kNone = -1;

  struct Group {
    std::int32_t row;
    /// These bound how many of its variables may be on.
    std::int32_t fewest;
    std::int32_t most;
  };

  [[nodiscard]] std::int32_t cell(std::int32_t group, std::int32_t crossing) const {
    return cells[group * crossings.size() + crossing];
  }

  std::vector<Group> groups;
  /// A crossing that is not a cardinality constraint has `most` = 0.
  std::vector<Group> crossings;
  /// These give each variable's group and crossing, or kNone.
  std::vector<std::int32_t> group_of, crossing_of;
  /// Each cell holds a variable that is in both its group and its crossing, or kNone.
  std::vector<std::int32_t> cells;
  bool are_all_rows = false;
  /// This is set if the groups and crossings are all the rows, each allows at most one variable,
  /// every variable has a cell, and the cost is quadratic.
  bool is_assignment = false;
  /// This is set if an assignment couples two variables of the same group or crossing.
  bool coupled_within = false;
};

/// Reads a row as a cardinality constraint. If it is not one, `most` is 0.
Groups::Group as_count(const ConstrainedFormulation& formulation, std::int32_t row);

Groups find_groups(const ConstrainedFormulation& formulation);

/// A route is a travelling salesman problem: cities assigned to stops, with the length as cost.
struct Route {
  [[nodiscard]] double distance(std::int32_t from, std::int32_t to) const {
    return distances[static_cast<std::size_t>(from) * size + to];
  }

  /// This counts the cities. An open path adds a dummy, city 0 at stop 0, which joins its ends.
  std::int32_t size = 0;
  std::vector<double> distances;
  /// This is set if each segment that avoids stop 0 has the same length in both directions.
  bool reversible = true;
  /// This gives the variable of each city and stop, or Groups::kNone for the dummy. It is empty for
  /// a permutation, in which each city's variable is its stop.
  std::vector<std::int32_t> variables{};
};

/// Returns the route, if there is one. The formulation's groups and cost must be set.
std::optional<Route> find_route(const ConstrainedFormulation& formulation);

/// A conflict graph turns set packing into the maximum-weight independent set problem.
struct ConflictGraph {
  [[nodiscard]] std::span<const std::int32_t> others_of(std::int32_t i) const {
    return {others.data() + starts[i], others.data() + starts[i + 1]};
  }
  [[nodiscard]] bool wanted(std::int32_t i) const { return values[i] > 0; }

  /// The neighbours of variable i begin at starts[i].
  std::vector<std::int32_t> starts{0};
  std::vector<std::int32_t> others;
  /// A value is what the variable saves in cost. If some rows require a variable to be on, there is
  /// no cost, and the value counts the required rows that it covers.
  std::vector<double> values;
  double needs = 0;
  /// This is the mean of the positive values.
  double typical = 0;
};

/// Returns the graph if the cost is linear and each row allows at most one variable to be on.
std::optional<ConflictGraph> find_conflict_graph(const ConstrainedFormulation& formulation);

}  // namespace quboswarm
