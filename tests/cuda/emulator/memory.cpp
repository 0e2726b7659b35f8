// Device memory is host memory, whose bounds the address sanitizer guards.
#include <sanitizer/asan_interface.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <map>

#include "internal.hpp"

namespace emulator {
namespace {

struct Allocation {
  void* memory;
  std::size_t bytes;
  int gpu;
};

std::map<std::uintptr_t, Allocation> allocations;
std::size_t used_bytes = 0;

bool on_device(std::uintptr_t first, std::size_t bytes) {
  const auto after = allocations.upper_bound(first);
  if (after == allocations.begin()) return false;
  const auto& [start, allocation] = *std::prev(after);
  return first + bytes <= start + allocation.bytes && allocation.gpu == current_gpu();
}

}  // namespace

void require_on_device(const void* first, std::size_t bytes) {
  require(on_device(reinterpret_cast<std::uintptr_t>(first), bytes),
          "a range is not within an allocation on this device");
}

void require_no_host_pointer(std::uintptr_t word) {
  // A structure's members are not known, so any word that is a mapped address counts as a pointer.
  // Lower addresses are the sanitizer's own, and two small integers could spell one.
  constexpr std::uintptr_t kLowestAddress = std::uintptr_t{1} << 46;
  if (word < kLowestAddress || on_device(word, 0)) return;
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  void* const page = reinterpret_cast<void*>(word - word % getpagesize());
  require(msync(page, 1, MS_ASYNC) != 0, "a kernel was given a host pointer, or a freed one");
}

void with_device_memory(const Work& work) {
  for (const auto& [start, each] : allocations)
    __asan_unpoison_memory_region(each.memory, each.bytes);
  work();
  for (const auto& [start, each] : allocations)
    __asan_poison_memory_region(each.memory, each.bytes);
}

}  // namespace emulator

using namespace emulator;

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  const Call call(__func__);
  *total = machine().memory;
  *free = *total - used_bytes;
  return call.status();
}

cudaError_t cudaMalloc(void** pointer, std::size_t bytes) {
  const Call call(__func__);
  require_no_capture();
  constexpr std::size_t kAlignment = 256;
  if (call.fails() || bytes > machine().memory - used_bytes ||
      posix_memalign(pointer, kAlignment, bytes) != 0) {
    return cudaErrorMemoryAllocation;
  }
  std::memset(*pointer, kPoison, bytes);
  __asan_poison_memory_region(*pointer, bytes);
  allocations[reinterpret_cast<std::uintptr_t>(*pointer)] = {*pointer, bytes, current_gpu()};
  used_bytes += bytes;
  count_resources(+1);
  return cudaSuccess;
}

cudaError_t cudaFree(void* pointer) {
  const Call call(__func__);
  wait_for_device();
  const auto allocation = allocations.extract(reinterpret_cast<std::uintptr_t>(pointer));
  require(!allocation.empty(), "cudaFree was given what cudaMalloc did not return");
  require(allocation.mapped().gpu == current_gpu(), "memory is freed with another device current");
  used_bytes -= allocation.mapped().bytes;
  __asan_unpoison_memory_region(pointer, allocation.mapped().bytes);
  std::free(pointer);
  count_resources(-1);
  return call.status();
}

cudaError_t cudaMemsetAsync(void* to, int value, std::size_t bytes, cudaStream_t stream) {
  const Call call(__func__);
  require_on_device(to, bytes);
  if (!call.fails()) enqueue(stream, [=] { std::memset(to, value, bytes); });
  return call.status();
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  const Call call(__func__);
  require_no_capture();
  const bool upload = kind == cudaMemcpyHostToDevice;
  require_on_device(upload ? to : from, bytes);
  if (call.fails()) return call.status();
  // NVIDIA says only that a copy of pageable memory might be over when the call returns.
  enqueue(stream, [=] { std::memcpy(to, from, bytes); });
  return cudaSuccess;
}
