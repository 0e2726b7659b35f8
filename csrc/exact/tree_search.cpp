#include "exact/tree_search.hpp"

#include <algorithm>
#include <cmath>

#include "worker/parameters.hpp"

namespace quboswarm {

bool is_enumerable(const Model& model) {
  if (model.size() > kMostEnumeratedBits || model.domains().bits() > kMostEnumeratedBits)
    return false;
  // Products bound a branch poorly, so with them most of the leaves are reached.
  constexpr double kMostFactorsRead = 3e8;
  const auto factors =
      static_cast<double>(count_factors(model.products()) + model.rows().entries());
  return !model.has_products() ||
         std::exp2(model.domains().bits()) * factors / model.size() <= kMostFactorsRead;
}

TreeSearch::TreeSearch(const StageSetup& setup, Work node_work, Work first_slice, Work most)
    : Stage(setup), node_work_(node_work), first_slice_(first_slice), most_(most) {}

StageResult TreeSearch::resume() {
  // A first solution comes before the first look at the clock.
  constexpr std::int64_t kNodesPerCheck = 256;
  cutoff_ = context_.incumbent.cutoff();
  const Work end = std::min(std::max(first_slice_, 2 * done_), most_);
  for (std::int64_t nodes = 1; done_ < end; ++nodes) {
    done_ += node_work_;
    if (nodes % kNodesPerCheck == 0 && context_.stop.requested()) return {};
    if (visit_node()) continue;
    context_.incumbent.prove_exhausted(name_);
    return {};
  }
  return {.due = done_ < most_ ? done_ / parameters.tree_search_lead : kNoEnd};
}

void TreeSearch::offer(const Solution& x) {
  constexpr double kNodesPerScore = 4;
  done_ += kNodesPerScore * node_work_;
  context_.incumbent.offer(problem_.restore(x), name_);
  cutoff_ = context_.incumbent.cutoff();
}

}  // namespace quboswarm
