#pragma once

#include "model/model.hpp"

namespace quboswarm {

/// A solution of a plain model that is no worse than the mean, after one pass that nothing stops.
/// A second pass improves it, unless `stop` asks first.
Bits greedy(const Model& model, Stop& stop);

}  // namespace quboswarm
