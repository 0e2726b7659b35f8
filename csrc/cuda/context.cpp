// cudaSetDevice can't be undone: setting the caller's device again would make a context on it, of
// some hundred megabytes. So this pushes and pops the device's primary context, through the driver.
#include "cuda/context.hpp"

#include <dlfcn.h>

#include <stdexcept>

#include "base/text.hpp"
#include "cuda/driver_api.hpp"

namespace quboswarm::cuda {
namespace {

thread_local int innermost_gpu = 0;

void check_driver(int status, const char* call) {
  // The runtime's errors have the driver's numbers.
  check(static_cast<cudaError_t>(status), call);
}

DriverApi load_driver() {
  const auto find = []<class Function>(Function*& function, const char* name) {
    void* found = dlsym(RTLD_DEFAULT, name);
    if (found == nullptr) {
      void* const library = dlopen("libcuda.so.1", RTLD_LAZY | RTLD_LOCAL);
      found = library != nullptr ? dlsym(library, name) : nullptr;
    }
    if (found == nullptr) throw std::runtime_error(text("NVIDIA's driver has no ", name));
    function = reinterpret_cast<Function*>(found);
  };
  DriverApi api{};
  find(api.initialise, "cuInit");
  find(api.get_device, "cuDeviceGet");
  find(api.retain_context, "cuDevicePrimaryCtxRetain");
  find(api.push_context, "cuCtxPushCurrent_v2");
  find(api.pop_context, "cuCtxPopCurrent_v2");
  check_driver(api.initialise(0), "cuInit");
  return api;
}

const DriverApi& driver() {
  static const DriverApi api = load_driver();
  return api;
}

}  // namespace

OnDevice::OnDevice(int gpu) : outer_(innermost_gpu) {
  int device = 0;
  CUctx_st* context = nullptr;
  check_driver(driver().get_device(&device, gpu), "cuDeviceGet");
  // Never released, so that the next solve need not make it again.
  check_driver(driver().retain_context(&context, device), "cuDevicePrimaryCtxRetain");
  check_driver(driver().push_context(context), "cuCtxPushCurrent");
  innermost_gpu = gpu;
}

// NOLINTNEXTLINE(bugprone-exception-escape): the constructor has loaded the driver
OnDevice::~OnDevice() {
  CUctx_st* context = nullptr;
  driver().pop_context(&context);
  innermost_gpu = outer_;
}

int OnDevice::current() { return innermost_gpu; }

}  // namespace quboswarm::cuda
