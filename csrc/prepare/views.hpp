// A view is the user's problem in a form that some movers can search, with the way there and back.
#pragma once

#include <memory>

#include "base/stop.hpp"
#include "model/model.hpp"
#include "prepare/landscape.hpp"
#include "prepare/lift/lift.hpp"
#include "prepare/row_view.hpp"

namespace quboswarm {

/// The problem after the steps that lose no feasible solution.
struct Narrowed : Derived {
  /// If that is proven, nothing was narrowed, so that the least violating solution is still there.
  bool infeasible = false;
  mutable Cache cache{};
};

/// Propagates the bounds, unless the model is known to be `infeasible`. May throw Interrupted.
std::shared_ptr<const Narrowed> narrow(const Model& model, Stop& stop, bool infeasible = false);

/// Each may be null.
struct Views {
  std::shared_ptr<const Landscape> landscape;
  std::shared_ptr<const RowView> rows;
  /// What was read from the landscape's matrix. `rows` then comes from that.
  std::shared_ptr<const Lifted> lifted{};
  /// Whether the landscape comes from the rows, by soften().
  bool softened = false;
};

/// A model keeps its views from one solve to the next. May throw Interrupted.
Views make_views(const Narrowed& problem, Stop& stop);

/// Those, and the view under the rows that a landscape holds as penalties. May throw Interrupted.
Views lift_views(const Narrowed& problem, Stop& stop);

}  // namespace quboswarm
