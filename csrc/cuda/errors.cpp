#include "cuda/errors.hpp"

#include <stdexcept>

#include "base/text.hpp"

namespace quboswarm::cuda {

void check(cudaError_t status, const char* call) {
  if (status == cudaSuccess) return;
  check_release(status);
  const char* const remedy = status == cudaErrorNoKernelImageForDevice
                                 ? "; reinstall quboswarm with CUDAARCHS=native"
                                 : "";
  throw std::runtime_error(text(call, " failed: ", cudaGetErrorString(status), " (CUDA error ",
                                static_cast<int>(status), ")", remedy));
}

void check_release(cudaError_t status) noexcept {
  if (status != cudaSuccess) static_cast<void>(cudaGetLastError());
}

}  // namespace quboswarm::cuda
