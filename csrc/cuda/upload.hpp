#pragma once

#include <algorithm>
#include <cstddef>

#include "base/memory.hpp"
#include "base/stop.hpp"
#include "cuda/memory.hpp"

namespace quboswarm::cuda {

/// Has fill(batch, first, count) write `size` elements, a batch at a time: the host then holds no
/// second copy of a large matrix, and may throw Interrupted.
template <class Fill>
DeviceBuffer<std::byte> upload_batches(std::size_t size, std::size_t element_bytes,
                                       const Stream& stream, Stop& stop, Fill fill) {
  constexpr std::size_t kBatch = std::size_t{1} << 18;
  Checkpoint checkpoint(stop);
  DeviceBuffer<std::byte> buffer(size * element_bytes);
  Buffer<std::byte> batch(std::min(size, kBatch) * element_bytes);
  for (std::size_t first = 0; first < size; first += kBatch) {
    const std::size_t count = std::min(size - first, kBatch);
    checkpoint.pass(count);
    fill(batch.data(), first, count);
    buffer.upload({batch.data(), count * element_bytes}, stream, first * element_bytes);
  }
  return buffer;
}

/// Converted, and padded with zeros to `size`.
template <class To, class From>
DeviceBuffer<std::byte> upload_as(const Buffer<From>& values, std::size_t size,
                                  const Stream& stream, Stop& stop) {
  const auto fill = [from = values.data(), stored = values.size()](void* batch, std::size_t first,
                                                                   std::size_t count) {
    for (std::size_t k = 0; k < count; ++k) {
      static_cast<To*>(batch)[k] = first + k < stored ? static_cast<To>(from[first + k]) : 0;
    }
  };
  return upload_batches(size, sizeof(To), stream, stop, fill);
}

}  // namespace quboswarm::cuda
