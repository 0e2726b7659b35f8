// The devices, and the log of calls.
#include <cstdio>
#include <cstdlib>

#include "internal.hpp"

namespace emulator {
namespace {

Machine settings;
std::vector<std::string> log;
std::int64_t resources = 0;
std::mutex one_host_thread;
thread_local int chosen_gpu = 0;

void require_gpu(int gpu) { require(gpu >= 0 && gpu < settings.gpus, "no such device"); }

}  // namespace

void reset(const Machine& machine) {
  settings = machine;
  log.clear();
}

const Machine& machine() { return settings; }
const std::vector<std::string>& calls() { return log; }
int& current_gpu() { return chosen_gpu; }
std::int64_t live_resources() { return resources; }
void count_resources(int change) { resources += change; }

void fault(const std::string& reason) {
  std::fprintf(stderr, "emulator: %s\n", reason.c_str());
  std::abort();
}

Call::Call(const char* name) : lock_(one_host_thread), fails_(settings.failing_call == log.size()) {
  log.emplace_back(name);
}

}  // namespace emulator

using namespace emulator;

cudaError_t cudaGetLastError() { return cudaSuccess; }

const char* cudaGetErrorString(cudaError_t error) {
  return error == cudaErrorMemoryAllocation ? "out of memory" : "emulated failure";
}

cudaError_t cudaDriverGetVersion(int* version) {
  const Call call(__func__);
  *version = settings.driver;
  return call.status();
}

cudaError_t cudaGetDeviceCount(int* count) {
  const Call call(__func__);
  if (settings.driver < CUDART_VERSION) return cudaErrorInsufficientDriver;
  if (settings.gpus == 0) return cudaErrorNoDevice;
  *count = settings.gpus;
  return call.status();
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  const Call call(__func__);
  require_gpu(device);
  *properties = {"Emulator", settings.memory, settings.architecture / 10,
                 settings.architecture % 10};
  return call.status();
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device) {
  const Call call(__func__);
  require_gpu(device);
  switch (attribute) {
    case cudaDevAttrMultiProcessorCount:
      *value = settings.multiprocessors;
      break;
    case cudaDevAttrMaxThreadsPerMultiProcessor:
      *value = 256;  // Real ones hold 1,024 or more, but this keeps the swarms small.
      break;
    case cudaDevAttrComputeCapabilityMajor:
      *value = settings.architecture / 10;
      break;
    case cudaDevAttrMaxSharedMemoryPerBlockOptin:
      *value = static_cast<int>(kMaxSharedBytes);
      break;
  }
  return call.status();
}

cudaError_t cudaGetDevice(int* device) {
  const Call call(__func__);
  *device = chosen_gpu;
  return call.status();
}

cudaError_t cudaSetDevice(int device) {
  const Call call(__func__);
  require_gpu(device);
  if (!call.fails()) chosen_gpu = device;
  return call.status();
}
