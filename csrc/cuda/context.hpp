#pragma once

#include <exception>
#include <memory>
#include <type_traits>

#include "cuda/errors.hpp"

namespace quboswarm::cuda {

/// Makes `gpu` this thread's device, and then puts back whatever context the caller had, or none.
/// Hold one in every entry point that allocates or launches: a callback may have chosen another
/// device in between.
class OnDevice {
 public:
  explicit OnDevice(int gpu);
  OnDevice(const OnDevice&) = delete;
  OnDevice& operator=(const OnDevice&) = delete;
  ~OnDevice();

  /// Of this thread's innermost one.
  static int current();

 private:
  int outer_;
};

/// Releases a handle with the device current on which it was made.
struct Release {
  template <class Call>
  void on_its_device(Call release) const noexcept {
    try {
      const OnDevice device(gpu);
      check_release(release());
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): it went with its device
    }
  }

  int gpu = OnDevice::current();
};

template <auto kRelease>
struct ReleaseWith : Release {
  void operator()(auto* handle) const noexcept {
    on_its_device([handle] { return kRelease(handle); });
  }
};

/// Owns one of the runtime's handles, all of which are pointers. Make it under an OnDevice.
template <class Handle, auto kRelease>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, ReleaseWith<kRelease>>;

}  // namespace quboswarm::cuda
