#include "prepare/conflicts.hpp"

#include <algorithm>
#include <numeric>

#include "prepare/row_view.hpp"

namespace quboswarm {
namespace {

/// Joins the variables that share a row, once.
void add_edges(const RowView& view, Conflicts& graph) {
  std::vector<std::int32_t> seen_from(view.n, -1);
  for (std::int32_t i = 0; i < view.n; ++i) {
    seen_from[i] = i;
    for (const Term& entry : view.columns[i]) {
      for (const Term& term : view.terms[entry.index]) {
        if (std::exchange(seen_from[term.index], i) != i) graph.others.push_back(term.index);
      }
    }
    std::sort(graph.others.begin() + graph.starts.back(), graph.others.end());
    graph.starts.push_back(static_cast<std::int32_t>(graph.others.size()));
  }
}

}  // namespace

std::optional<Conflicts> find_conflicts(const RowView& view) {
  constexpr std::int64_t kMostEdges = 1 << 23;
  if (view.has_integers || view.rows.empty() || view.problem.model->nonzeros() > 0 ||
      !view.products.empty())
    return std::nullopt;
  const bool costless = std::ranges::all_of(view.linear, [](double cost) { return cost == 0; });
  Conflicts graph;
  for (std::int32_t i = 0; i < view.n; ++i) graph.values.push_back(-view.linear[i]);
  graph.constant = view.constant;
  std::int64_t edges = 0;
  for (std::int32_t row = 0; row < view.terms.size(); ++row) {
    const Groups::Group count = as_count(view, row);
    const std::int64_t size = std::ssize(view.terms[row]);
    edges += size * (size - 1);
    if (count.most != 1 || (count.fewest > 0 && !costless) || edges > kMostEdges)
      return std::nullopt;
    graph.needs += count.fewest;
    for (const Term& term : view.terms[row]) graph.values[term.index] += count.fewest;
  }
  double wanted = 0;
  for (std::int32_t i = 0; i < view.n; ++i) {
    wanted += graph.wanted(i) ? 1 : 0;
    graph.total += std::max(graph.values[i], 0.0);
  }
  if (wanted == 0) return std::nullopt;
  graph.typical = graph.total / wanted;
  add_edges(view, graph);
  return graph;
}

}  // namespace quboswarm
