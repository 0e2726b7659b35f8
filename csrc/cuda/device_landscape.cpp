#include "cuda/device_landscape.hpp"

#include <type_traits>

#include "cuda/upload.hpp"

namespace quboswarm::cuda {
namespace {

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

DeviceLandscape::DeviceLandscape(const Landscape& landscape, const Stream& stream, Stop& stop) {
  std::visit(
      [&]<class Weight, class HostGain>(const Coefficients<Weight, HostGain>& numbers) {
        // Registers have 32 bits, so narrower gains would only add kernels.
        using Gain = std::common_type_t<HostGain, std::int32_t>;
        const std::size_t stride = numbers.linear.size();
        linear_ = upload_as<Gain>(numbers.linear, stride, stream, stop);
        if (numbers.has_dense())
          rows_ = upload_as<Weight>(numbers.dense.values, stride * stride, stream, stop);
        starts_ = DeviceBuffer<std::int64_t>(numbers.sparse.starts, stream);
        edges_ = upload_edges<Gain>(numbers.sparse, stream, stop);
        view_ = {.n = landscape.n,
                 .stride = static_cast<std::int32_t>(stride),
                 .wide = sizeof(Gain) == sizeof(Energy),
                 .linear = linear_.data(),
                 .rows = rows_.data(),
                 .weight_bytes = sizeof(Weight),
                 .starts = starts_.data(),
                 .edges = edges_.data()};
      },
      landscape.coefficients);
}

}  // namespace quboswarm::cuda
