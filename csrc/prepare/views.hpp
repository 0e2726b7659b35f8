// A view is the user's problem in a form that some movers can search, with the way there and back.
#pragma once

#include <memory>

#include "base/stop.hpp"
#include "model/model.hpp"
#include "prepare/landscape.hpp"

namespace quboswarm {

struct Views {
  std::shared_ptr<const Landscape> landscape;
};

/// The model keeps its views from one solve to the next. May throw Interrupted.
Views prepare(const Model& model, Stop& stop);

}  // namespace quboswarm
