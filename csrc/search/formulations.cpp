#include "search/formulations.hpp"

#include "constrained/softening.hpp"
#include "model/propagation.hpp"
#include "presolve/expansion.hpp"
#include "presolve/penalties/products.hpp"
#include "presolve/reductions.hpp"
#include "presolve/restriction.hpp"

namespace quboswarm {

std::shared_ptr<const Propagated> propagate_bounds(const Model& model, Stop& stop,
                                                   bool infeasible) {
  const auto make = [&] {
    auto problem = std::make_shared<Propagated>(Propagated{Presolved(model)});
    if (model.is_qubo() || model.permutation() != nullptr) return problem;
    Checkpoint checkpoint(stop);
    Presolved& presolved = *problem;
    problem->history.record("propagation", problem->size(), [&] {
      presolved = expand_switches(presolved, checkpoint);
      const Domains& domains = presolved.model->domains();
      std::vector<Bounds> bounds = domains.all();
      problem->infeasible = infeasible || !propagate(presolved.model->rows(), bounds, checkpoint);
      for (std::int32_t i = 0; i < std::ssize(bounds); ++i) {
        // A continuous variable's new bounds are off by the tolerance, and only repeat the rows.
        if (problem->infeasible || bounds[i].continuous) bounds[i] = domains[i];
      }
      presolved = restrict_to(presolved, bounds, checkpoint);
      return problem->size();
    });
    if (presolved.model->is_mixed() && !problem->infeasible)
      presolved = reduce_model(presolved, problem->history, checkpoint);
    return problem;
  };
  return infeasible ? make() : model.cache().get<Propagated>(make);
}

namespace {

/// Gives a packing the QUBO with the smallest penalties that keep its optimum.
void soften_packing(Formulations& formulations, Stop& stop) {
  const auto& conflicts = formulations.constrained->conflicts;
  if (!conflicts || conflicts->needs > 0) return;
  formulations.qubo =
      std::make_shared<IntegerQubo>(soften(*formulations.constrained, *conflicts), stop);
  formulations.softened = true;
}

/// Returns the problem with its continuous variables on a grid. Where a bound is missing or far
/// away, the grid covers a variable's typical range. It returns nothing if no variable is left.
std::optional<Presolved> on_grid(const Presolved& problem, const MixedFormulation& mixed,
                                 Checkpoint& checkpoint) {
  std::vector<Bounds> bounds(mixed.bounds.begin(), mixed.bounds.begin() + problem.model->size());
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    constexpr double kFarthest = 1e12;
    Bounds& own = bounds[i];
    const double centre = std::clamp(0.0, own.lower, own.upper);
    if (std::abs(centre) + mixed.ranges[i] > kFarthest) return std::nullopt;
    own.lower = std::max(own.lower, std::floor(centre - mixed.ranges[i]));
    own.upper = std::min(own.upper, std::ceil(centre + mixed.ranges[i]));
  }
  Presolved grid = discretise(problem, std::move(bounds), checkpoint);
  return grid.model->size() > 0 ? std::optional(std::move(grid)) : std::nullopt;
}

// The cache tells them apart by their types.
struct PenaltyFormulations : Formulations {};
struct ReducedFormulations : Formulations {};
struct FormulationsForKBest : Formulations {};

template <class Kind>
Formulations formulate_as(const Propagated& problem, Stop& stop) {
  return *problem.cache.get<Kind>([&] {
    Checkpoint checkpoint(stop);
    auto formulations = std::make_shared<Kind>();
    std::optional<Presolved> integral = problem;
    if (!std::is_same_v<Kind, FormulationsForKBest>)
      integral = reduce_keeping_an_optimum(problem, formulations->history, checkpoint);
    if (integral->model->is_mixed()) {
      formulations->mixed = mixed_formulation(problem, stop);
      integral = on_grid(problem, *formulations->mixed, checkpoint);
    }
    if (!integral) return formulations;
    History unreported;
    const Presolved reduced = reduce_model(
        *integral, formulations->mixed ? unreported : formulations->history, checkpoint);
    if (reduced.model->is_qubo()) {
      formulations->qubo = std::make_shared<IntegerQubo>(reduced, stop);
    } else {
      formulations->constrained = std::make_shared<ConstrainedFormulation>(reduced, checkpoint);
      soften_packing(*formulations, stop);
    }
    return formulations;
  });
}

}  // namespace

Formulations formulate(const Propagated& problem, Stop& stop, bool for_k_best) {
  return for_k_best && !problem.model->is_qubo() ? formulate_as<FormulationsForKBest>(problem, stop)
                                                 : formulate_as<Formulations>(problem, stop);
}

std::shared_ptr<const MixedFormulation> mixed_formulation(const Propagated& problem, Stop& stop) {
  return problem.cache.get<MixedFormulation>([&] {
    Checkpoint checkpoint(stop);
    return std::make_shared<MixedFormulation>(problem, checkpoint);
  });
}

Sample sample_of(const Propagated& problem) {
  return *problem.cache.get<Sample>([&] {
    return std::make_shared<Sample>(
        Sample{suggests_penalties(*problem.model), suggests_reductions(*problem.model)});
  });
}

std::shared_ptr<const DetectedPenalties> penalties_of(const Propagated& problem, Stop& stop) {
  return problem.cache.get<DetectedPenalties>([&]() -> std::shared_ptr<DetectedPenalties> {
    Checkpoint checkpoint(stop);
    std::optional<DetectedPenalties> found = detect_products(problem, checkpoint);
    if (!found) found = detect_penalties(problem, checkpoint);
    return found ? std::make_shared<DetectedPenalties>(std::move(*found)) : nullptr;
  });
}

Formulations formulate_penalties(const Propagated& problem, Stop& stop) {
  const auto detected = penalties_of(problem, stop);
  return *problem.cache.get<PenaltyFormulations>([&] {
    Checkpoint checkpoint(stop);
    auto formulations = std::make_shared<PenaltyFormulations>();
    formulations->constrained = std::make_shared<ConstrainedFormulation>(
        reduce_model(detected->narrowed, formulations->history, checkpoint), checkpoint);
    formulations->detected = true;
    if (detected->is_packing) soften_packing(*formulations, stop);
    if (!formulations->qubo) formulations->qubo = formulate(problem, stop).qubo;
    return formulations;
  });
}

std::shared_ptr<const Reduced> reduced_from(const Propagated& problem, Stop& stop) {
  return problem.cache.get<Reduced>([&] {
    Checkpoint checkpoint(stop);
    return std::make_shared<Reduced>(reduce(problem, checkpoint));
  });
}

Formulations formulate_reduced(const Propagated& problem, Stop& stop) {
  return *problem.cache.get<ReducedFormulations>([&] {
    const auto reduced = reduced_from(problem, stop);
    auto qubo = std::make_shared<IntegerQubo>(reduced->problem, stop);
    qubo->split = reduced->components > 1;
    auto formulations = std::make_shared<ReducedFormulations>();
    formulations->qubo = std::move(qubo);
    return formulations;
  });
}

}  // namespace quboswarm
