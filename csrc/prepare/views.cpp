#include "prepare/views.hpp"

#include "model/propagation.hpp"
#include "prepare/restriction.hpp"
#include "prepare/slack.hpp"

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

Views make_views(const Narrowed& problem, Stop& stop) {
  return *problem.cache.get<Views>([&] {
    Checkpoint checkpoint(stop);
    Derived lean = absorb_slack(problem, checkpoint);
    if (lean.model->size() == 0) lean = problem;
    auto views = std::make_shared<Views>();
    if (lean.model->plain()) {
      views->landscape = std::make_shared<Landscape>(lean, stop);
    } else {
      views->rows = std::make_shared<RowView>(lean, checkpoint);
    }
    return views;
  });
}

}  // namespace quboswarm
