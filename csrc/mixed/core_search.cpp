#include "mixed/core_search.hpp"

#include "base/stop.hpp"
#include "mixed/diving.hpp"
#include "mixed/linearisation.hpp"

namespace quboswarm {

NeighbourhoodResult CoreSearch::dive(std::span<const Solution> points, Work most, Halt& halt) {
  Checkpoint checkpoint(halt.stop());
  Linearisation linearisation(formulation_.model, points, checkpoint);
  NeighbourhoodResult result{.work = 10 * formulation_.pass};
  has_dived_ = true;
  if (linearisation.kind == Linearisation::Kind::local) return result;
  for (Bounds& own : linearisation.program.bounds) own.continuous = true;
  Diving diving(formulation_);
  const auto revise = [&](const LinearAnswer& answer) {
    if (waiting_.empty()) bound_ = linearisation.cost_below(answer);
    std::vector<Bounds> bounds = diving.revise(answer);
    if (answer.end == LinearAnswer::End::optimal &&
        (waiting_.empty() || 2 * diving.fractional_count() < waiting_.back().size)) {
      if (waiting_.size() > 1) waiting_.pop_back();
      waiting_.push_back(cores_around(answer, linearisation.read(answer.x)));
    }
    return bounds;
  };
  solve_within(linear_, std::move(linearisation.program), most, halt, result.work,
               {.revise = revise});
  std::erase_if(waiting_, [](const Cores& each) { return 3 * each.size > 2 * each.order.size(); });
  return result;
}

CoreSearch::Cores CoreSearch::cores_around(const LinearAnswer& answer, Solution centre) const {
  Cores cores{std::move(centre), formulation_.integers};
  const auto is_fractional = [&](std::int32_t i) {
    return std::abs(answer.x[i] - cores.centre[i]) > kFeasibilityTolerance;
  };
  std::ranges::stable_sort(cores.order, {}, [&](std::int32_t i) {
    return is_fractional(i) ? -1 : std::abs(answer.reduced_costs[i]);
  });
  cores.size = std::ranges::count_if(cores.order, is_fractional);
  return cores;
}

NeighbourhoodResult CoreSearch::step(std::span<const Solution> points, Work most, Halt& halt) {
  if (!has_dived_) return dive(points, most, halt);
  Cores& cores = waiting_.back();
  NeighbourhoodResult result =
      solve_neighbourhood(formulation_, linear_, cores.centre, Centre::infeasible,
                          std::span(cores.order).first(cores.size), most / 2, halt);
  constexpr std::size_t kFew = 20;
  cores.size = 2 * cores.size + kFew;
  const bool is_dear = !result.is_exhausted || (!result.x.empty() && result.work > most / 16);
  // The root's cores are harder than the dive's.
  if (is_dear) {
    waiting_.clear();
  } else if (2 * cores.size > cores.order.size() || (waiting_.size() > 1 && !result.x.empty())) {
    waiting_.pop_back();
  }
  return result;
}

}  // namespace quboswarm
