// Compiles only if the declarations of cuda/cublas_api.hpp and cuda/driver_api.hpp agree with
// NVIDIA's.
#include <cublasLt.h>
#include <cublas_v2.h>
#include <cuda.h>

#include <type_traits>

#include "cuda/cublas_api.hpp"
#include "cuda/driver_api.hpp"

namespace {

using quboswarm::cuda::CublasApi;
using quboswarm::cuda::DriverApi;

template <class T>
using AsInt = std::conditional_t<std::is_enum_v<T> && sizeof(T) == sizeof(int), int, T>;

template <class Ours, class Api, class Result, class... Parameters>
constexpr bool matches(Ours Api::* /*ours*/, Result (* /*theirs*/)(Parameters...)) {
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

struct Versions {
  CublasApi::GetProperty* get;
};
static_assert(matches(&Versions::get, cublasGetProperty));
static_assert(matches(&Versions::get, cublasLtGetProperty));
static_assert(MAJOR_VERSION == 0 && MINOR_VERSION == 1 && PATCH_LEVEL == 2);

static_assert(matches(&DriverApi::initialise, cuInit));
static_assert(matches(&DriverApi::get_device, cuDeviceGet));
static_assert(matches(&DriverApi::retain_context, cuDevicePrimaryCtxRetain));
static_assert(matches(&DriverApi::push_context, cuCtxPushCurrent_v2));
static_assert(matches(&DriverApi::pop_context, cuCtxPopCurrent_v2));

}  // namespace
