#pragma once

#include <memory>
#include <vector>

#include "search/workers.hpp"
#include "worker/context.hpp"

namespace quboswarm {

using Heuristics = std::vector<std::unique_ptr<Heuristic>>;

/// Chooses the heuristics that take part in a search.
class Portfolio {
 public:
  Portfolio(SolveContext& context, const Formulations& formulations);

  /// Makes them for one thread; or with a `gpu`, those that have a kernel there. They are always
  /// in the same order, and must not outlive this.
  [[nodiscard]] Heuristics make_heuristics(const std::shared_ptr<QuboBackend>& gpu = nullptr) const;
  [[nodiscard]] std::vector<Prior> priors_of(const Heuristics& heuristics) const;

 private:
  const Formulations& formulations_;
  LinearAccess& linear_;
  std::vector<HeuristicKind> kinds_;
  Goals goals_;
  bool may_use_elites_;
};

}  // namespace quboswarm
