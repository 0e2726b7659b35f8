#include <algorithm>

#include "constrained/formulation.hpp"

namespace quboswarm {
namespace {

/// Adds one edge for each pair of variables that share a row.
void add_edges(const ConstrainedFormulation& formulation, ConflictGraph& graph) {
  std::vector<std::int32_t> seen_from(formulation.n, -1);
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    seen_from[i] = i;
    for (const Term& entry : formulation.columns[i]) {
      for (const Term& term : formulation.terms[entry.index]) {
        if (std::exchange(seen_from[term.index], i) != i) graph.others.push_back(term.index);
      }
    }
    std::sort(graph.others.begin() + graph.starts.back(), graph.others.end());
    graph.starts.push_back(static_cast<std::int32_t>(graph.others.size()));
  }
}

}  // namespace

std::optional<ConflictGraph> find_conflict_graph(const ConstrainedFormulation& formulation) {
  constexpr std::int64_t kMostEdges = 1 << 23;
  if (formulation.has_integers || formulation.rows.empty() ||
      formulation.problem.model->nonzeros() > 0 || !formulation.products.empty())
    return std::nullopt;
  const bool costless =
      std::ranges::all_of(formulation.linear, [](double cost) { return cost == 0; });
  ConflictGraph graph;
  for (std::int32_t i = 0; i < formulation.n; ++i) graph.values.push_back(-formulation.linear[i]);
  std::int64_t edges = 0;
  for (std::int32_t row = 0; row < formulation.terms.size(); ++row) {
    const Groups::Group count = as_count(formulation, row);
    const std::int64_t size = std::ssize(formulation.terms[row]);
    edges += size * (size - 1);
    if (count.most != 1 || (count.fewest > 0 && !costless) || edges > kMostEdges)
      return std::nullopt;
    graph.needs += count.fewest;
    for (const Term& term : formulation.terms[row]) graph.values[term.index] += count.fewest;
  }
  double wanted = 0;
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    wanted += graph.wanted(i) ? 1 : 0;
    graph.typical += std::max(graph.values[i], 0.0);
  }
  if (wanted == 0) return std::nullopt;
  graph.typical /= wanted;
  add_edges(formulation, graph);
  return graph;
}

}  // namespace quboswarm
