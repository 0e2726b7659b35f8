// The landscape as bifurcation feels it. Its forces only steer, so eight bits are enough for a
// coupling: a flight ends on the landscape itself.
#pragma once

#include <cstdint>

#include "prepare/landscape.hpp"

namespace quboswarm {

/// At positions x from -1 to 1, the force on variable i is
/// -(bias[i] + scale[i] * sum of couplings(i, j) x[j]).
struct Steering {
  /// A multiple of every vector's width, and of the tiles of cuBLAS.
  static constexpr std::size_t kPadding = 64;

  /// Sparse if the landscape is.
  Matrix<std::int8_t> couplings;
  std::int32_t largest_coupling = 0;
  /// Both are padded with zeros, as a dense row is.
  Buffer<float> scale, bias;
  /// The largest eigenvalue of the scaled couplings. It bounds the time step.
  double stiffness = 1;
};

/// Made on first use, and kept by the landscape. May throw Interrupted.
const Steering& steering_of(const Landscape& landscape, Stop& stop);

}  // namespace quboswarm
