#include "prepare/views.hpp"

#include "model/propagation.hpp"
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
    return std::make_shared<Narrowed>(
        Narrowed{restrict_to(Derived(model), bounds, checkpoint), !possible});
  };
  return infeasible ? make() : model.cache().get<Narrowed>(make);
}

namespace {

/// Unless no variable would be left.
Derived without_slack(const Derived& problem, Checkpoint& checkpoint) {
  Derived lean = absorb_slack(problem, checkpoint);
  return lean.model->size() > 0 ? lean : problem;
}

/// Makes a packing's landscape the one with the lowest walls.
void soften_packing(Views& views, Stop& stop) {
  const auto& conflicts = views.rows->conflicts;
  if (!conflicts || conflicts->needs > 0) return;
  views.landscape = std::make_shared<Landscape>(soften(*views.rows), stop);
  views.softened = true;
}

struct LiftedViews : Views {};

}  // namespace

Views make_views(const Narrowed& problem, Stop& stop) {
  return *problem.cache.get<Views>([&] {
    Checkpoint checkpoint(stop);
    const Derived lean = without_slack(problem, checkpoint);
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

Views lift_views(const Narrowed& problem, Stop& stop) {
  return *problem.cache.get<LiftedViews>([&] {
    auto views = std::make_shared<LiftedViews>(LiftedViews{make_views(problem, stop)});
    Checkpoint checkpoint(stop);
    std::optional<Lifted> found = problem.model->plain() ? lift(problem, checkpoint) : std::nullopt;
    if (!found) return views;
    views->rows = std::make_shared<RowView>(without_slack(found->narrowed, checkpoint), checkpoint);
    if (found->is_packing) soften_packing(*views, stop);
    views->lifted = std::make_shared<Lifted>(std::move(*found));
    return views;
  });
}

}  // namespace quboswarm
