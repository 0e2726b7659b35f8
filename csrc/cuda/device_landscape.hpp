#pragma once

#include <cstddef>
#include <cstdint>

#include "cuda/memory.hpp"
#include "cuda/mover_kernels.hpp"
#include "prepare/colouring.hpp"

namespace quboswarm::cuda {

/// A view's sizes, with no pointers.
LandscapeView sizes_of(const Landscape& landscape);

/// The visits of a sweep of packs, in the order of `colouring`. May throw Interrupted.
DeviceBuffer<std::byte> upload_visits(const Landscape& landscape, const Colouring& colouring,
                                      const Stream& stream, Stop& stop);

/// A problem's coefficients on the current device.
class DeviceLandscape {
 public:
  /// May throw Interrupted.
  DeviceLandscape(const Landscape& landscape, const Stream& stream, Stop& stop);

  [[nodiscard]] const LandscapeView& view() const { return view_; }

 private:
  DeviceBuffer<std::byte> linear_, rows_, edges_;
  DeviceBuffer<std::int64_t> starts_;
  LandscapeView view_{};
};

}  // namespace quboswarm::cuda
