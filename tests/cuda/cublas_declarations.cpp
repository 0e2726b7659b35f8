// Compiles only if the declarations of cuda/cublas_api.hpp agree with NVIDIA's.
#include <cublas_v2.h>

#include <type_traits>

#include "cuda/cublas_api.hpp"

namespace {

using quboswarm::cuda::CublasApi;

template <class T>
using AsInt = std::conditional_t<std::is_enum_v<T> && sizeof(T) == sizeof(int), int, T>;

template <class Ours, class Result, class... Parameters>
constexpr bool matches(Ours CublasApi::* /*ours*/, Result (* /*theirs*/)(Parameters...)) {
  return std::is_same_v<Ours, AsInt<Result> (*)(AsInt<Parameters>...)>;
}

static_assert(matches(&CublasApi::create, cublasCreate_v2));
static_assert(matches(&CublasApi::destroy, cublasDestroy_v2));
static_assert(matches(&CublasApi::set_stream, cublasSetStream_v2));
static_assert(matches(&CublasApi::set_workspace, cublasSetWorkspace_v2));
static_assert(matches(&CublasApi::sgemm, cublasSgemm_v2));
// The header overloads this name for an older type of argument.
using GemmEx = cublasStatus_t(cublasHandle_t, cublasOperation_t, cublasOperation_t, int, int, int,
                              const void*, const void*, cudaDataType, int, const void*,
                              cudaDataType, int, const void*, void*, cudaDataType, int,
                              cublasComputeType_t, cublasGemmAlgo_t);
static_assert(matches(&CublasApi::gemm_ex, static_cast<GemmEx*>(cublasGemmEx)));
static_assert(matches(&CublasApi::status_string, cublasGetStatusString));
static_assert(CublasApi::kNoTranspose == CUBLAS_OP_N && CUBLAS_STATUS_SUCCESS == 0);
static_assert(CublasApi::kTranspose == CUBLAS_OP_T);
static_assert(CublasApi::kInt8 == CUDA_R_8I && CublasApi::kInt32 == CUDA_R_32I);
static_assert(CublasApi::kComputeInt32 == CUBLAS_COMPUTE_32I);
static_assert(CublasApi::kDefaultAlgorithm == CUBLAS_GEMM_DEFAULT);
static_assert(CublasApi::kNotSupported == CUBLAS_STATUS_NOT_SUPPORTED);

}  // namespace
