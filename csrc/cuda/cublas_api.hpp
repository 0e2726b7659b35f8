// The part of cuBLAS that is used, declared here so that the build needs none of its files.
// tests/cuda/cublas_declarations.cpp compares it with NVIDIA's header.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>

struct cublasContext;

namespace quboswarm::cuda {

/// Enumerations are passed as int, and a status of 0 is success.
struct CublasApi {
  static constexpr int kNoTranspose = 0;

  int (*create)(cublasContext** handle);
  int (*destroy)(cublasContext* handle);
  int (*set_stream)(cublasContext* handle, cudaStream_t stream);
  int (*set_workspace)(cublasContext* handle, void* workspace, std::size_t bytes);
  int (*sgemm)(cublasContext* handle, int transpose_a, int transpose_b, int m, int n, int k,
               const float* alpha, const float* a, int lda, const float* b, int ldb,
               const float* beta, float* c, int ldc);
  const char* (*status_string)(int status);
};

/// Loads the library, which stays loaded. Throws std::runtime_error with the remedy.
CublasApi load_cublas();

}  // namespace quboswarm::cuda
