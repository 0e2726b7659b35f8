// Where work is queued. A host thread that has its own Stream shares nothing with the others.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <type_traits>

#include "cuda/errors.hpp"

namespace quboswarm::cuda {

template <auto kRelease>
struct Release {
  void operator()(auto* handle) const noexcept { check_release(kRelease(handle)); }
};

/// Owns one of the runtime's handles, all of which are pointers.
template <class Handle, auto kRelease>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Release<kRelease>>;

/// Makes `gpu` this thread's device, and then puts the caller's back. Hold one in every entry
/// point that allocates or launches: a callback may have chosen another device in between.
class OnDevice {
 public:
  explicit OnDevice(int gpu);
  OnDevice(const OnDevice&) = delete;
  OnDevice& operator=(const OnDevice&) = delete;
  ~OnDevice();

 private:
  int gpu_;
  int previous_ = 0;
};

class Stream {
 public:
  explicit Stream(int gpu);

  [[nodiscard]] int gpu() const { return gpu_; }
  [[nodiscard]] cudaStream_t get() const { return stream_.get(); }
  void wait() const;

 private:
  int gpu_;
  Owned<cudaStream_t, cudaStreamDestroy> stream_;
};

/// Waiting for the whole device, as freeing memory or a cuBLAS handle does, is an error while any
/// thread records a graph. Both sides hold this lock.
[[nodiscard]] std::unique_lock<std::recursive_mutex> lock_recording();

/// Launches that are recorded once, and replayed with a single call.
class Graph {
 public:
  /// Records what `enqueue` puts on `stream`, without running it. It must not allocate or wait.
  Graph(const Stream& stream, const std::function<void()>& enqueue);

  void launch(const Stream& stream) const;

 private:
  Owned<cudaGraphExec_t, cudaGraphExecDestroy> graph_;
};

}  // namespace quboswarm::cuda
