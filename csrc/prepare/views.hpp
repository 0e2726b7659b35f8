// A view is the user's problem in a form that some movers can search, with the way there and back.
#pragma once

#include <memory>

#include "base/stop.hpp"
#include "model/model.hpp"
#include "prepare/landscape.hpp"
#include "prepare/lift/lift.hpp"
#include "prepare/reduce/reduce.hpp"
#include "prepare/row_view.hpp"

namespace quboswarm {

/// The problem after the steps that lose no feasible solution.
struct Narrowed : Derived {
  /// If that is proven, nothing was narrowed, so that the least violating solution is still there.
  bool infeasible = false;
  /// If it is not plain: a cost that nothing beats. See floor_of().
  std::optional<double> floor{};
  mutable Cache cache{};
};

/// Propagates the bounds, unless the model is known to be `infeasible`. May throw Interrupted.
std::shared_ptr<const Narrowed> narrow(const Model& model, Stop& stop, bool infeasible = false);

/// Each may be null.
struct Views {
  std::shared_ptr<const Landscape> landscape;
  std::shared_ptr<const RowView> rows;
  /// Whether the rows were read from the landscape's matrix.
  bool lifted = false;
  /// Whether the landscape comes from the rows, by soften().
  bool softened = false;
};

// A model keeps each of these from one solve to the next. They may throw Interrupted.

Views make_views(const Narrowed& problem, Stop& stop);

/// What a sample of a plain model promises.
struct Glance {
  bool rows;
  bool shrinks;
};
Glance glance_at(const Narrowed& problem);

/// For a plain model; null if it holds no penalties.
std::shared_ptr<const Lifted> lifted_from(const Narrowed& problem, Stop& stop);
/// The view under those rows, which must be there, and a landscape.
Views lift_views(const Narrowed& problem, Stop& stop);

/// For a plain model.
std::shared_ptr<const Reduced> reduced_from(const Narrowed& problem, Stop& stop);
/// Some variable must be left.
Views reduced_views(const Narrowed& problem, Stop& stop);

}  // namespace quboswarm
