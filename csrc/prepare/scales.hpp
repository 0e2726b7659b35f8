// The movers' scales, measured from the coefficients so that nothing needs tuning.
#pragma once

#include "prepare/landscape.hpp"

namespace quboswarm {

struct Scales {
  /// Where annealing starts and ends, in units.
  double hot = 1;
  double cold = 1;
  /// Of a typical variable's field, among random neighbours.
  double deviation = 1;
  /// The local minimum at which the temperatures were measured.
  Bits minimum;
};

/// Made on first use, and kept by the landscape. May throw Interrupted.
const Scales& scales_of(const Landscape& landscape, Stop& stop);

}  // namespace quboswarm
