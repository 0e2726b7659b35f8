#include "cuda/device_landscape.hpp"

#include <algorithm>
#include <functional>
#include <type_traits>

namespace quboswarm::cuda {
namespace {

/// Has fill(batch, first, count) write `size` elements, a batch at a time: the host then holds no
/// second copy of a large matrix, and notices a stop.
DeviceBuffer<std::byte> upload_batches(
    std::size_t size, std::size_t element_bytes, const Stream& stream, Stop& stop,
    const std::function<void(void*, std::size_t, std::size_t)>& fill) {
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

template <class Gain, class From>
DeviceBuffer<std::byte> upload_edges(const Matrix<From>& sparse, const Stream& stream, Stop& stop) {
  const auto fill = [&sparse](void* batch, std::size_t first, std::size_t count) {
    for (std::size_t k = 0; k < count; ++k) {
      static_cast<Edge<Gain>*>(batch)[k] = {sparse.columns[first + k], sparse.values[first + k]};
    }
  };
  return upload_batches(sparse.values.size(), sizeof(Edge<Gain>), stream, stop, fill);
}

}  // namespace

DeviceLandscape::DeviceLandscape(const Landscape& landscape, const Stream& stream, Stop& stop)
    : force_(landscape.scales.force, stream) {
  const std::size_t stride = force_.size();
  std::visit(
      [&]<class Weight, class HostGain>(const Coefficients<Weight, HostGain>& numbers) {
        // Registers have 32 bits, so narrower gains would only add kernels.
        using Gain = std::common_type_t<HostGain, std::int32_t>;
        linear_ = upload_as<Gain>(numbers.linear, stride, stream, stop);
        if (numbers.has_dense())
          rows_ = upload_as<Weight>(numbers.dense.values, stride * stride, stream, stop);
        starts_ = DeviceBuffer<std::int64_t>(numbers.sparse.starts, stream);
        edges_ = upload_edges<Gain>(numbers.sparse, stream, stop);
        view_ = {.n = landscape.n,
                 .stride = static_cast<std::int32_t>(stride),
                 .wide = sizeof(Gain) == sizeof(Energy),
                 .linear = linear_.data(),
                 .force = force_.data(),
                 .rows = rows_.data(),
                 .weight_bytes = sizeof(Weight),
                 .starts = starts_.data(),
                 .edges = edges_.data()};
      },
      landscape.coefficients);
}

DeviceBuffer<std::byte> upload_float_rows(const Landscape& landscape, const Stream& stream,
                                          Stop& stop) {
  return std::visit(
      [&](const auto& numbers) {
        const std::size_t stride = numbers.dense.stride;
        return upload_as<float>(numbers.dense.values, stride * stride, stream, stop);
      },
      landscape.coefficients);
}

}  // namespace quboswarm::cuda
