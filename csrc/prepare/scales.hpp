// The movers' scales, measured from the coefficients so that nothing needs tuning.
#pragma once

#include <cstdint>
#include <vector>

#include "prepare/quantise.hpp"

namespace quboswarm {

struct Scales {
  /// Where annealing starts and ends, in units.
  double hot = 1;
  double cold = 1;
  /// For each variable, what turns its field into bifurcation's force. Padded like `linear`.
  Buffer<float> force;
  /// The largest eigenvalue of the couplings, as forces. It bounds bifurcation's time step.
  double stiffness = 1;
  /// Whether a solution and its complement cost the same, as in a cut.
  bool mirrored = false;
  /// Whether some variable has many times the usual number of couplings.
  bool has_hubs = false;
  /// The local minimum at which the temperatures were measured.
  Bits minimum;
};

Scales measure_scales(const AnyCoefficients& coefficients, std::int32_t n, Checkpoint& checkpoint);

}  // namespace quboswarm
