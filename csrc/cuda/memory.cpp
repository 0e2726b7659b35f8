#include "cuda/memory.hpp"

#include <stdexcept>

#include "base/memory.hpp"
#include "base/text.hpp"

namespace quboswarm::cuda {

void require_device_memory(double bytes, std::string_view what) {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "cudaMemGetInfo");
  if (bytes <= static_cast<double>(free)) return;
  throw std::runtime_error(text("out of GPU memory: ", what, " needs ", format_bytes(bytes),
                                ", and ", format_bytes(static_cast<double>(free)), " of ",
                                format_bytes(static_cast<double>(total)), " is free"));
}

void* allocate_on_device(std::size_t bytes) {
  void* pointer = nullptr;
  if (bytes == 0) return pointer;
  const cudaError_t status = cudaMalloc(&pointer, bytes);
  if (status != cudaSuccess) {
    check(status, text("cudaMalloc of ", format_bytes(static_cast<double>(bytes))).c_str());
  }
  return pointer;
}

cudaError_t free_on_device(void* pointer) {
  const auto lock = lock_recording();
  return cudaFree(pointer);
}

}  // namespace quboswarm::cuda
