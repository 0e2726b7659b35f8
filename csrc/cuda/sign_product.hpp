#pragma once

#include <cstdint>

#include "cuda/blas.hpp"
#include "cuda/mover_kernels.hpp"
#include "cuda/swarm_layout.hpp"

namespace quboswarm::cuda {

/// Dense bifurcation's product of every particle's signs with the couplings. It is in int8 if they
/// fit and cuBLAS agrees, and else in float32. That may round, but it only steers the particles:
/// their energies come from exact fields.
class SignProduct {
 public:
  /// `flags` has a row for each of the layout's padded particles. May throw Interrupted.
  SignProduct(const SwarmLayout& layout, const LandscapeView& q, const std::uint8_t* flags,
              const Stream& stream, Stop& stop);

  void run() const;
  [[nodiscard]] bool is_int8() const { return x_.size() == 0; }
  [[nodiscard]] ProductView view() const { return {x_.data(), y_.data()}; }

 private:
  [[nodiscard]] bool try_int8() const;

  int rows_;
  const LandscapeView& q_;
  const std::uint8_t* flags_;
  Blas blas_;
  DeviceBuffer<std::byte> float_rows_, y_;
  DeviceBuffer<float> x_;
};

}  // namespace quboswarm::cuda
