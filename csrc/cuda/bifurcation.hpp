#pragma once

#include <cstdint>
#include <memory>

#include "cuda/blas.hpp"
#include "cuda/mover_kernels.hpp"
#include "prepare/steering.hpp"

namespace quboswarm::cuda {

/// The particles of bifurcation on the current device, and the couplings that steer them. Dense
/// ones are multiplied by cuBLAS in int8, which runs on tensor cores, or in float32 if it refuses.
class Bifurcation {
 public:
  /// May throw Interrupted.
  Bifurcation(const Steering& steering, std::int32_t particles, const Stream& stream, Stop& stop);

  /// What they take, short of the fallback to floats.
  static double coupling_bytes(const Landscape& landscape);
  static double particle_bytes(const Landscape& landscape, std::int32_t particles);

  void queue(const BifurcationStep& step) const;

 private:
  void multiply() const;
  [[nodiscard]] bool try_int8() const;

  const Stream& stream_;
  /// The particles, padded for cuBLAS.
  std::int32_t rows_;
  DeviceBuffer<float> scale_, bias_;
  DeviceBuffer<std::int64_t> starts_;
  DeviceBuffer<std::byte> columns_, couplings_, levels_;
  DeviceBuffer<std::int32_t> sums_;
  DeviceBuffer<Motion<float>> motions_;
  /// Null for sparse couplings.
  std::unique_ptr<Blas> blas_;
  BifurcationView view_{};
};

}  // namespace quboswarm::cuda
