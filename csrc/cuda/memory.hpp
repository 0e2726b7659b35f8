// Memory on the current device.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "cuda/stream.hpp"

namespace quboswarm::cuda {

/// Refuses `what` before any of it is allocated, if it can't fit.
void require_device_memory(double bytes, std::string_view what);

/// Aligned to 256 bytes, and null for a size of 0.
void* allocate_on_device(std::size_t bytes);
cudaError_t free_on_device(void* pointer);

/// An array whose elements start unwritten.
template <class T>
class DeviceBuffer {
 public:
  DeviceBuffer() = default;
  explicit DeviceBuffer(std::size_t size)
      : data_(static_cast<T*>(allocate_on_device(size * sizeof(T)))), size_(size) {}
  DeviceBuffer(std::span<const T> values, const Stream& stream) : DeviceBuffer(values.size()) {
    upload(values, stream);
  }

  [[nodiscard]] T* data() const { return data_.get(); }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// Makes room for `size` elements, and may lose the contents.
  void reserve(std::size_t size) {
    if (size <= size_) return;
    // Freeing waits for the whole device, so a size that creeps up must not cause it every time.
    const std::size_t grown = std::max(size, size_ + size_ / 2);
    *this = {};
    *this = DeviceBuffer(grown);
  }

  void clear(const Stream& stream) {
    check(cudaMemsetAsync(data(), 0, size_ * sizeof(T), stream.get()), "cudaMemsetAsync");
  }

  /// Fills elements from `first` on. It waits, as a copy may read `values` after its call.
  void upload(std::span<const T> values, const Stream& stream, std::size_t first = 0) {
    copy(data() + first, values.data(), values.size(), cudaMemcpyHostToDevice, stream);
    if (!values.empty()) stream.wait();
  }

  /// The first `count` elements, once the work on `stream` is done.
  [[nodiscard]] std::vector<T> download(std::size_t count, const Stream& stream) const {
    std::vector<T> values(count);
    copy(values.data(), data(), count, cudaMemcpyDeviceToHost, stream);
    stream.wait();
    return values;
  }

 private:
  static void copy(T* to, const T* from, std::size_t count, cudaMemcpyKind kind,
                   const Stream& stream) {
    if (count == 0) return;
    check(cudaMemcpyAsync(to, from, count * sizeof(T), kind, stream.get()), "cudaMemcpyAsync");
  }

  Owned<T*, free_on_device> data_;
  std::size_t size_ = 0;
};

}  // namespace quboswarm::cuda
