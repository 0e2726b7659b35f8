#include "prepare/structure/structure.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "base/text.hpp"
#include "prepare/structure/find_groups.hpp"
#include "prepare/structure/find_sums.hpp"

namespace quboswarm {
namespace {

std::size_t variables_in(const Family& family) {
  std::size_t count = 0;
  for (const auto& group : family.groups) count += group.size();
  return count;
}

/// Orders each row by column. False unless the two families make a grid: most variables
/// are in both, and no two share a cell.
bool arrange_grid(Family& rows, const Family& columns) {
  if (2 * variables_in(columns) < variables_in(rows) || !columns.distinct) return false;
  const auto column_of = [&](std::int32_t i) { return columns.of(i); };
  return std::ranges::all_of(rows.groups, [&](auto& row) {
    std::ranges::stable_sort(row, {}, column_of);
    const auto share_cell = [](auto a, auto b) { return a == b && a != Family::kNone; };
    return std::ranges::adjacent_find(row, share_cell, column_of) == row.end();
  });
}

std::string counted(std::size_t count, const std::string& noun) {
  const auto begins = [&](const char* start) { return noun.starts_with(start); };
  const bool vowel = std::ranges::any_of(std::array{"a", "e", "8", "11 ", "18 "}, begins);
  return count == 1 ? text(vowel ? "an " : "a ", noun) : text(count, ' ', noun, 's');
}

/// Names a group by how many variables its linear terms would have on.
std::string kind_of(const std::vector<std::int32_t>& group, double penalty, const Residual& costs) {
  double reward = 0;
  for (const std::int32_t i : group) reward -= costs.linear(i) / static_cast<double>(group.size());
  const double on = 0.5 + reward / penalty;
  if (on < 0.75) return "at-most-one group";
  return on < 1.5 ? "one-hot group" : text("choose-", std::lround(on), " constraint");
}

std::string describe(const Structure& structure, const Residual& costs) {
  const Family& rows = structure.rows;
  const Family& columns = structure.columns;
  std::map<std::string, std::size_t> grids;
  std::map<std::string, std::size_t> kinds;
  for (std::size_t g = 0; g < rows.groups.size(); ++g) {
    const auto& row = rows.groups[g];
    const std::int32_t column = columns.of(row.back());
    if (column == Family::kNone) {
      ++kinds[rows.distinct ? kind_of(row, rows.penalties[g], costs) : "exclusive group"];
    } else if (std::ranges::all_of(columns.groups[column],
                                   [&](auto i) { return std::cmp_greater_equal(rows.of(i), g); })) {
      // Each grid is counted at its first row.
      const std::size_t height = columns.groups[column].size();
      ++grids[text(std::min(height, row.size()), " × ", std::max(height, row.size()),
                   height == row.size() ? " permutation" : " assignment")];
    }
  }
  if (!structure.sums.empty()) kinds["weighted sum"] = structure.sums.size();
  std::string description;
  constexpr int kMostParts = 4;
  int parts = 0;
  for (const auto* named : {&grids, &kinds}) {
    for (const auto& [noun, count] : *named) {
      if (++parts > kMostParts) return description + ", and more";
      description += text(parts > 1 ? ", " : "", counted(count, noun),
                          noun == "weighted sum" ? " with slack bits" : "");
    }
  }
  return description;
}

}  // namespace

Structure find_structure(const Model& model, const std::vector<double>& linear,
                         Checkpoint& checkpoint) {
  Structure structure;
  structure.sums = find_sums(model, linear, checkpoint);
  if (!structure.sums.empty()) structure.sums_of.resize(model.size());
  for (std::int32_t k = 0; k < std::ssize(structure.sums); ++k) {
    for (const auto [i, weight] : structure.sums[k].items)
      structure.sums_of[i].push_back({k, weight});
  }

  const Residual costs(model, structure, linear, checkpoint);
  structure.rows = find_groups(costs, {});
  if (!structure.rows.groups.empty() && structure.rows.distinct) {
    Family columns = find_groups(costs, structure.rows);
    if (arrange_grid(structure.rows, columns)) structure.columns = std::move(columns);
  }
  for (const auto& column : structure.columns.groups) {
    for (const std::int32_t i : column) {
      costs.for_row(i, [&](std::int32_t j, double coupling) {
        if (structure.rows.of(j) != Family::kNone)
          structure.weakest = std::min(structure.weakest, coupling);
      });
    }
  }
  structure.description = describe(structure, costs);
  return structure;
}

}  // namespace quboswarm
