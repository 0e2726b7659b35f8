#include "prepare/groups.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "prepare/row_view.hpp"

namespace quboswarm {
namespace {

/// Takes each candidate that fits and shares no variable with one before it.
template <class Fits>
void pack(const RowView& view, const std::vector<Groups::Group>& candidates, Fits fits,
          std::vector<Groups::Group>& family, std::vector<std::int32_t>& member_of) {
  member_of.assign(view.n, Groups::kNone);
  for (const Groups::Group& candidate : candidates) {
    const auto terms = view.terms[candidate.row];
    const auto is_free = [&](const Term& term) { return member_of[term.index] == Groups::kNone; };
    if (terms.size() < 2 || !std::ranges::all_of(terms, is_free) || !fits(candidate)) continue;
    for (const Term& term : terms) member_of[term.index] = static_cast<std::int32_t>(family.size());
    family.push_back(candidate);
  }
}

}  // namespace

Groups::Group as_count(const RowView& view, std::int32_t row) {
  const auto terms = view.terms[row];
  if (terms.empty()) return {row, 0, 0};
  const double unit = terms[0].value;
  const auto counts = [&](const Term& term) {
    return term.value == unit && view.is_bit(term.index);
  };
  if (view.rows[row].soft() || !std::ranges::all_of(terms, counts)) return {row, 0, 0};
  const auto [low, high] = std::minmax({view.rows[row].lower / unit, view.rows[row].upper / unit});
  const auto size = static_cast<double>(terms.size());
  const auto fewest = static_cast<std::int32_t>(std::clamp(std::ceil(low), 0.0, size));
  const auto most = static_cast<std::int32_t>(std::clamp(std::floor(high), 0.0, size));
  return {row, fewest, fewest <= most ? most : 0};
}

Groups find_groups(const RowView& view) {
  std::vector<Groups::Group> counts(view.rows.size());
  for (std::int32_t row = 0; row < std::ssize(counts); ++row) counts[row] = as_count(view, row);
  // Equalities first, as single flips can't keep them at all.
  std::ranges::stable_sort(counts, {}, [](const Groups::Group& count) {
    return count.most == 0 ? 3 : count.fewest < count.most ? 2 : count.most > 1 ? 1 : 0;
  });

  Groups found;
  const auto is_group = [&](const Groups::Group& count) {
    return count.most > 0 &&
           (count.fewest == count.most || (count.most == 1 && view.terms[count.row].size() > 2));
  };
  pack(view, counts, is_group, found.groups, found.group_of);

  std::vector<std::int32_t> last_seen(found.groups.size(), Groups::kNone);
  const auto crosses = [&](const Groups::Group& count) {
    return std::ranges::all_of(view.terms[count.row], [&](const Term& term) {
      const std::int32_t group = found.group_of[term.index];
      return group != Groups::kNone && std::exchange(last_seen[group], count.row) != count.row;
    });
  };
  pack(view, counts, crosses, found.columns, found.column_of);
  constexpr std::size_t kCellsPerVariable = 8;
  if (found.groups.size() * found.columns.size() > kCellsPerVariable * view.n) {
    found.columns.clear();
    std::ranges::fill(found.column_of, Groups::kNone);
  }
  found.cells.assign(found.groups.size() * found.columns.size(), Groups::kNone);
  for (std::int32_t i = 0; i < view.n; ++i) {
    if (found.column_of[i] == Groups::kNone) continue;
    found.cells[found.group_of[i] * found.columns.size() + found.column_of[i]] = i;
  }
  const auto takes_one = [](const Groups::Group& group) { return group.most == 1; };
  found.are_all_rows = found.groups.size() + found.columns.size() == view.rows.size();
  found.is_assignment = found.are_all_rows && view.products.empty() &&
                        std::ranges::count(found.column_of, Groups::kNone) == 0 &&
                        std::ranges::all_of(found.groups, takes_one) &&
                        std::ranges::all_of(found.columns, takes_one);
  for (std::int32_t i = 0; i < view.n && found.is_assignment; ++i) {
    view.couplings.for_row(i, [&](std::int32_t j, double value) {
      found.coupled_within |= value != 0 && (found.group_of[i] == found.group_of[j] ||
                                             found.column_of[i] == found.column_of[j]);
    });
  }
  return found;
}

}  // namespace quboswarm
