// This finds the rows that stay satisfied when a move exchanges one variable for another.
#include <algorithm>
#include <cmath>
#include <utility>

#include "constrained/formulation.hpp"

namespace quboswarm {
namespace {

/// Greedily adds to `family` each candidate that fits and shares no variable with an earlier one.
template <class Fits>
void pack(const ConstrainedFormulation& formulation, const std::vector<Groups::Group>& candidates,
          Fits fits, std::vector<Groups::Group>& family, std::vector<std::int32_t>& member_of) {
  member_of.assign(formulation.n, Groups::kNone);
  for (const Groups::Group& candidate : candidates) {
    const auto terms = formulation.terms[candidate.row];
    const auto is_free = [&](const Term& term) { return member_of[term.index] == Groups::kNone; };
    if (terms.size() < 2 || !std::ranges::all_of(terms, is_free) || !fits(candidate)) continue;
    for (const Term& term : terms) member_of[term.index] = static_cast<std::int32_t>(family.size());
    family.push_back(candidate);
  }
}

}  // namespace

Groups::Group as_count(const ConstrainedFormulation& formulation, std::int32_t row) {
  const auto terms = formulation.terms[row];
  if (terms.empty()) return {row, 0, 0};
  const double unit = terms[0].value;
  const auto counts = [&](const Term& term) {
    return term.value == unit && formulation.is_bit(term.index);
  };
  if (formulation.rows[row].soft() || !std::ranges::all_of(terms, counts)) return {row, 0, 0};
  const auto [low, high] =
      std::minmax({formulation.rows[row].lower / unit, formulation.rows[row].upper / unit});
  const auto size = static_cast<double>(terms.size());
  const auto fewest = static_cast<std::int32_t>(std::clamp(std::ceil(low), 0.0, size));
  const auto most = static_cast<std::int32_t>(std::clamp(std::floor(high), 0.0, size));
  return {row, fewest, fewest <= most ? most : 0};
}

Groups find_groups(const ConstrainedFormulation& formulation) {
  std::vector<Groups::Group> counts(formulation.rows.size());
  for (std::int32_t row = 0; row < std::ssize(counts); ++row)
    counts[row] = as_count(formulation, row);
  // Equalities come first, because any single flip violates them.
  std::ranges::stable_sort(counts, {}, [](const Groups::Group& count) {
    return count.most == 0 ? 3 : count.fewest < count.most ? 2 : count.most > 1 ? 1 : 0;
  });

  Groups found;
  const auto is_group = [&](const Groups::Group& count) {
    return count.most > 0 && (count.fewest == count.most ||
                              (count.most == 1 && formulation.terms[count.row].size() > 2));
  };
  pack(formulation, counts, is_group, found.groups, found.group_of);

  std::vector<std::int32_t> last_seen(found.groups.size(), Groups::kNone);
  const auto crosses = [&](const Groups::Group& count) {
    return std::ranges::all_of(formulation.terms[count.row], [&](const Term& term) {
      const std::int32_t group = found.group_of[term.index];
      return group != Groups::kNone && std::exchange(last_seen[group], count.row) != count.row;
    });
  };
  pack(formulation, counts, crosses, found.crossings, found.crossing_of);
  constexpr std::size_t kCellsPerVariable = 8;
  if (found.groups.size() * found.crossings.size() > kCellsPerVariable * formulation.n) {
    found.crossings.clear();
    std::ranges::fill(found.crossing_of, Groups::kNone);
  }
  found.cells.assign(found.groups.size() * found.crossings.size(), Groups::kNone);
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    if (found.crossing_of[i] == Groups::kNone) continue;
    found.cells[found.group_of[i] * found.crossings.size() + found.crossing_of[i]] = i;
  }
  const auto takes_one = [](const Groups::Group& group) { return group.most == 1; };
  found.are_all_rows = found.groups.size() + found.crossings.size() == formulation.rows.size();
  found.is_assignment = found.are_all_rows && formulation.products.empty() &&
                        std::ranges::count(found.crossing_of, Groups::kNone) == 0 &&
                        std::ranges::all_of(found.groups, takes_one) &&
                        std::ranges::all_of(found.crossings, takes_one);
  for (std::int32_t i = 0; i < formulation.n && found.is_assignment; ++i) {
    formulation.couplings.for_row(i, [&](std::int32_t j, double value) {
      found.coupled_within |= value != 0 && (found.group_of[i] == found.group_of[j] ||
                                             found.crossing_of[i] == found.crossing_of[j]);
    });
  }
  return found;
}

}  // namespace quboswarm
