#include "cuda/sign_product.hpp"

#include <stdexcept>

#include "cuda/device_landscape.hpp"

namespace quboswarm::cuda {

SignProduct::SignProduct(const SwarmLayout& layout, const LandscapeView& q,
                         const std::uint8_t* flags, const Stream& stream, Stop& stop)
    : rows_(layout.padded_particles()),
      q_(q),
      flags_(flags),
      blas_(stream),
      y_(sizeof(float) * rows_ * q.stride) {
  if (q.weight_bytes == 1 && try_int8()) return;
  float_rows_ = upload_float_rows(layout.landscape, stream, stop);
  x_ = DeviceBuffer<float>(y_.size() / sizeof(float));
  x_.clear(stream);
}

void SignProduct::run() const {
  if (!is_int8()) {
    blas_.multiply(rows_, q_.stride, x_.data(), reinterpret_cast<const float*>(float_rows_.data()),
                   reinterpret_cast<float*>(y_.data()));
  } else if (!try_int8()) {
    throw std::runtime_error("cublasGemmEx refused a product that it had taken before");
  }
}

bool SignProduct::try_int8() const {
  return blas_.try_multiply(rows_, q_.stride, reinterpret_cast<const std::int8_t*>(flags_),
                            static_cast<const std::int8_t*>(q_.rows),
                            reinterpret_cast<std::int32_t*>(y_.data()));
}

}  // namespace quboswarm::cuda
