#include "search/portfolio.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "mixed/finishing.hpp"
#include "qubo/cpu/backend.hpp"

namespace quboswarm {
namespace {

void check_parts(std::vector<std::string> unknown) {
  for (const HeuristicKind& kind : heuristic_table()) std::erase(unknown, kind.name);
  for (const StageKind& kind : stage_table()) std::erase(unknown, kind.name);
  for (const char* const part : {"elites", "merge", "polish"}) std::erase(unknown, part);
  if (!unknown.empty()) refuse("the search has no part '", unknown[0], "' to leave out");
}

}  // namespace

Portfolio::Portfolio(SolveContext& context, const Formulations& formulations)
    : formulations_(formulations), linear_(context.linear) {
  const bool alone = context.options.method != "swarm";
  check_parts(context.without);
  const auto has = [&](std::string_view part) {
    return !alone && std::ranges::count(context.without, part) == 0;
  };
  for (const HeuristicKind& kind : heuristic_table()) {
    if (has(kind.name) || kind.name == context.options.method) kinds_.push_back(kind);
  }
  may_use_elites_ = has("elites");
  const std::optional<double> enough = context.incumbent.enough();
  goals_ = {
      .target = enough ? std::optional(context.model.sense() * *enough) : std::nullopt,
      .wanted = static_cast<std::int32_t>(std::min<std::int64_t>(context.options.solutions, 256)),
      .may_merge = has("merge"),
      .may_polish = has("polish")};
}

Heuristics Portfolio::make_heuristics(const std::shared_ptr<QuboBackend>& gpu) const {
  const std::shared_ptr<QuboBackend> host =
      formulations_.qubo ? cpu::make_backend(*formulations_.qubo) : nullptr;
  const Setup setup{.formulations = formulations_,
                    .goals = goals_,
                    .device = gpu ? gpu : host,
                    .host = host,
                    .linear = &linear_};
  Heuristics heuristics;
  for (const HeuristicKind& kind : kinds_) {
    if (gpu && !kind.is_method) continue;
    auto heuristic = kind.make(setup);
    if (!heuristic) continue;
    if (formulations_.mixed) heuristic = with_finishing(std::move(heuristic), setup);
    heuristic->name = std::string(kind.name) + (gpu ? "_gpu" : "");
    heuristics.push_back(std::move(heuristic));
  }
  if (heuristics.empty()) refuse("no heuristic suits this problem");
  return heuristics;
}

std::vector<Prior> Portfolio::priors_of(const Heuristics& heuristics) const {
  std::vector<Prior> priors;
  for (const auto& heuristic : heuristics) {
    priors.push_back(heuristic->prior());
    priors.back().can_start_from_elite &= may_use_elites_;
  }
  return priors;
}

}  // namespace quboswarm
