#include "prepare/views.hpp"

#include "model/propagation.hpp"
#include "prepare/clauses.hpp"
#include "prepare/floor.hpp"
#include "prepare/lift/products.hpp"
#include "prepare/restriction.hpp"
#include "prepare/slack.hpp"
#include "prepare/softening.hpp"

namespace quboswarm {

std::shared_ptr<const Narrowed> narrow(const Model& model, Stop& stop, bool infeasible) {
  const auto make = [&] {
    if (model.plain()) return std::make_shared<Narrowed>(Narrowed{Derived(model)});
    Checkpoint checkpoint(stop);
    std::vector<Bounds> bounds = model.domains().all();
    const bool possible = !infeasible && propagate(model.rows(), bounds, checkpoint);
    if (!possible) bounds = model.domains().all();
    auto problem = std::make_shared<Narrowed>(
        Narrowed{restrict_to(Derived(model), bounds, checkpoint), !possible});
    if (!problem->model->plain()) problem->floor = floor_of(model, checkpoint);
    return problem;
  };
  return infeasible ? make() : model.cache().get<Narrowed>(make);
}

namespace {

/// With rows for its clauses, and without its slack unless no variable would be left.
Derived as_rows(const Derived& problem, Checkpoint& checkpoint) {
  const Derived lean = absorb_slack(problem, checkpoint);
  return gather_clauses(lean.model->size() > 0 ? lean : problem, checkpoint);
}

/// Makes a packing's landscape the one with the lowest walls.
void soften_packing(Views& views, Stop& stop) {
  const auto& conflicts = views.rows->conflicts;
  if (!conflicts || conflicts->needs > 0) return;
  views.landscape = std::make_shared<Landscape>(soften(*views.rows, *conflicts), stop);
  views.softened = true;
}

// The cache tells them apart by their types.
struct LiftedViews : Views {};
struct ReducedViews : Views {};

}  // namespace

Views make_views(const Narrowed& problem, Stop& stop) {
  return *problem.cache.get<Views>([&] {
    Checkpoint checkpoint(stop);
    const Derived lean = as_rows(problem, checkpoint);
    auto views = std::make_shared<Views>();
    if (lean.model->plain()) {
      views->landscape = std::make_shared<Landscape>(lean, stop);
    } else {
      views->rows = std::make_shared<RowView>(lean, checkpoint);
      soften_packing(*views, stop);
    }
    return views;
  });
}

Glance glance_at(const Narrowed& problem) {
  return *problem.cache.get<Glance>([&] {
    return std::make_shared<Glance>(
        Glance{promises_rows(*problem.model), promises_to_shrink(*problem.model)});
  });
}

std::shared_ptr<const Lifted> lifted_from(const Narrowed& problem, Stop& stop) {
  return problem.cache.get<Lifted>([&]() -> std::shared_ptr<Lifted> {
    Checkpoint checkpoint(stop);
    std::optional<Lifted> found = lift_products(problem, checkpoint);
    if (!found) found = lift(problem, checkpoint);
    return found ? std::make_shared<Lifted>(std::move(*found)) : nullptr;
  });
}

Views lift_views(const Narrowed& problem, Stop& stop) {
  const auto lifted = lifted_from(problem, stop);
  return *problem.cache.get<LiftedViews>([&] {
    Checkpoint checkpoint(stop);
    auto views = std::make_shared<LiftedViews>();
    views->rows = std::make_shared<RowView>(as_rows(lifted->narrowed, checkpoint), checkpoint);
    views->lifted = true;
    if (lifted->is_packing) soften_packing(*views, stop);
    if (!views->landscape) views->landscape = make_views(problem, stop).landscape;
    return views;
  });
}

std::shared_ptr<const Reduced> reduced_from(const Narrowed& problem, Stop& stop) {
  return problem.cache.get<Reduced>([&] {
    Checkpoint checkpoint(stop);
    return std::make_shared<Reduced>(reduce(problem, checkpoint));
  });
}

Views reduced_views(const Narrowed& problem, Stop& stop) {
  return *problem.cache.get<ReducedViews>([&] {
    const auto reduced = reduced_from(problem, stop);
    auto landscape = std::make_shared<Landscape>(reduced->problem, stop);
    landscape->split = reduced->components > 1;
    auto views = std::make_shared<ReducedViews>();
    views->landscape = std::move(landscape);
    return views;
  });
}

}  // namespace quboswarm
