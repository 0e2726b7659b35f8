#include "cuda/errors.hpp"

#include <stdexcept>

#include "base/text.hpp"

namespace quboswarm::cuda {

namespace {

const char* remedy_for(cudaError_t status) {
  switch (status) {
    case cudaErrorNoKernelImageForDevice:
      return "; reinstall quboswarm with CUDAARCHS=native";
    case cudaErrorUnsupportedPtxVersion:
      return "; the driver is older than the toolkit: update it, or reinstall quboswarm with "
             "CUDAARCHS=native";
    case cudaErrorIllegalAddress:
      return "; this process can't use the GPU again: restart it, run `quboswarm-bench verify`, "
             "and report what that prints";
    case cudaErrorSystemDriverMismatch:
    case cudaErrorCompatNotSupportedOnDevice:
      return "; the driver's library and its kernel module differ: reboot after an update, or take "
             "CUDA's compat folder off LD_LIBRARY_PATH";
    default:
      return "";
  }
}

}  // namespace

void check(cudaError_t status, const char* call) {
  if (status == cudaSuccess) return;
  check_release(status);
  throw std::runtime_error(text(call, " failed: ", cudaGetErrorString(status), " (CUDA error ",
                                static_cast<int>(status), ")", remedy_for(status)));
}

void check_release(cudaError_t status) noexcept {
  if (status != cudaSuccess) static_cast<void>(cudaGetLastError());
}

}  // namespace quboswarm::cuda
