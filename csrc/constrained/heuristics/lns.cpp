// This is large neighbourhood search (Shaw, 1998) by our own heuristics. It frees a part of an
// elite solution, and searches that part afresh. So a large model keeps each region's gain, which a
// search of the whole would lose among the losses elsewhere. The part grows while its search does
// as well as the elite solution, and shrinks otherwise.
#include <cmath>
#include <memory>
#include <ranges>

#include "constrained/heuristics/constrained_heuristic.hpp"
#include "constrained/neighbourhoods.hpp"
#include "presolve/restriction.hpp"

namespace quboswarm {
namespace {

/// Draws a heuristic for a part, most often the one that expects most of itself.
std::unique_ptr<Heuristic> draw_heuristic(const Setup& setup, Random& random) {
  std::unique_ptr<Heuristic> drawn;
  double most = 0;
  for (const auto make : {make_weighting, make_exchange, make_chain, make_cover}) {
    std::unique_ptr<Heuristic> heuristic = make(setup);
    const double rank = heuristic ? heuristic->prior().suitability + random.uniform() * 0.5 : 0;
    if (rank <= most) continue;
    most = rank;
    drawn = std::move(heuristic);
  }
  return drawn;
}

class PartSearch final : public Heuristic {
 public:
  explicit PartSearch(const Setup& setup)
      : problem_(setup.formulations.constrained->problem),
        model_(*problem_.model),
        cut_out_(1e5 + 200.0 * model_.size() +
                 10 * static_cast<double>(model_.nonzeros() + model_.rows().entries())) {}

  [[nodiscard]] Prior prior() const override {
    return {
        .suitability = 0, .step_work = 3 * cut_out_, .fewest_steps = 4, .most_improver_share = 0.8};
  }

  TaskResult perform(const Task& task, Halt& halt) override {
    Random random(task.seed);
    if (!neighbourhoods_)
      neighbourhoods_ = std::make_unique<Neighbourhoods>(model_, indices_below(model_.size()));
    const auto search = [&](const Solution& x, Score best, const auto& freed) {
      const TaskResult part = search_part(x, freed, random, halt);
      if (part.found.empty()) return Neighbourhoods::Outcome{.found = {}, .work = task.work};
      return Neighbourhoods::Outcome{
          .found = part.found[0],
          .work = part.work + cut_out_,
          .growth = std::pow(parameters.neighbourhood_growth, part.own <= best ? 1 : -1)};
    };
    return neighbourhoods_->improve(*task.elites[0], task, problem_, random, halt, search);
  }

 private:
  /// The result has no solution if the task was halted.
  TaskResult search_part(const Solution& x, const std::vector<std::int32_t>& freed, Random& random,
                         Halt& halt) const {
    std::vector<Bounds> bounds;
    for (const double value : x) bounds.push_back({value, value});
    for (const std::int32_t i : freed) bounds[i] = model_.domains()[i];
    try {
      Checkpoint checkpoint([&] { return halt.requested(); });
      const Formulations part{.constrained = std::make_shared<ConstrainedFormulation>(
                                  restrict_to(problem_, bounds, checkpoint), checkpoint)};
      const Goals goals;
      return draw_heuristic({part, goals, nullptr, nullptr}, random)
          ->perform({.seed = random.bits(), .work = 3 * cut_out_}, halt);
    } catch (const Interrupted&) {
      return {};
    }
  }

  const Presolved& problem_;
  const Model& model_;
  /// This is the work of cutting a part out of the model.
  Work cut_out_;
  std::unique_ptr<Neighbourhoods> neighbourhoods_;
};

/// Returns whether it takes many steps to get from one variable to half of the others, along the
/// couplings and short rows. Otherwise every part is all boundary, and has little freedom.
bool has_regions(const ConstrainedFormulation& formulation) {
  constexpr int kSteps = 6;
  constexpr std::size_t kShortOneIn = 50;
  const auto n = static_cast<std::size_t>(formulation.n);
  IndexSet reached(n);
  std::vector<bool> is_used(formulation.rows.size());
  const auto& members = reached.members();
  const auto spread = [&](std::int32_t i) {
    formulation.couplings.for_row(i, [&](std::int32_t j, double) { reached.set(j, true); });
    for (const Term& entry : formulation.columns[i]) {
      const auto terms = formulation.terms[entry.index];
      if (is_used[entry.index] || kShortOneIn * terms.size() > n) continue;
      is_used[entry.index] = true;
      for (const Term& term : terms) reached.set(term.index, true);
    }
  };
  // A variable at the rim, or alone, would show little.
  reached.set(std::ranges::max(std::views::iota(0, formulation.n), {},
                               [&](std::int32_t i) {
                                 return formulation.couplings.stored(i).size() +
                                        formulation.columns[i].size();
                               }),
              true);
  std::size_t next = 0;
  for (int step = 0; step < kSteps; ++step) {
    for (const std::size_t end = members.size(); next < end && 2 * members.size() < n; ++next)
      spread(members[next]);
  }
  // A search that has ended found only what the long rows tie together.
  return next < members.size() && 2 * members.size() < n;
}

}  // namespace

std::unique_ptr<Heuristic> make_lns(const Setup& setup) {
  const ConstrainedFormulation* const formulation = setup.formulations.constrained.get();
  const bool applies = formulation != nullptr && !setup.formulations.mixed &&
                       !formulation->couplings.dense() && has_regions(*formulation);
  return applies ? std::make_unique<PartSearch>(setup) : nullptr;
}

}  // namespace quboswarm
