#pragma once

#include <cuda_runtime_api.h>

namespace quboswarm::cuda {

/// Throws std::runtime_error, which names `call`, unless it succeeded.
void check(cudaError_t status, const char* call);

/// For a destructor, which can't throw. A release fails only on a device that is already lost,
/// so this just keeps the error from being blamed on the caller's next CUDA call.
void check_release(cudaError_t status) noexcept;

}  // namespace quboswarm::cuda
