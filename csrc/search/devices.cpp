#include "search/devices.hpp"

#include <algorithm>
#include <charconv>
#include <stdexcept>

#include "core/text.hpp"
#include "cpu/kernels.hpp"
#include "cpu/threads.hpp"
#include "cuda/backend.hpp"
#include "quboswarm/devices.hpp"
#include "search/gpu_check.hpp"

namespace quboswarm {
namespace {

int gpu_number(const std::string& device) {
  constexpr std::string_view kPrefix = "cuda:";
  if (device == "cuda") return 0;
  if (device.starts_with(kPrefix)) {
    int number = -1;
    const char* const end = device.data() + device.size();
    if (std::from_chars(device.data() + kPrefix.size(), end, number).ptr == end && number >= 0) {
      return number;
    }
  }
  refuse("device must be auto, cpu, cuda or cuda:N, not '", device, "'");
}

/// The first GPU that agrees with the CPU. Having none at all is no cause for a warning.
Placement first_sound_gpu() {
  Placement where;
  const auto gpus = cuda::devices();
  if (gpus.front().name == "cuda") return where;
  for (int gpu = 0; gpu < std::ssize(gpus) && !where.gpu; ++gpu) {
    std::string fault = gpus[gpu].description;
    if (gpus[gpu].available) {
      try {
        check_gpu(gpu);
        where.gpu = gpu;
        continue;
      } catch (const std::runtime_error& error) {
        fault = text("it failed its check against the CPU: ", error.what());
      }
    }
    where.warnings.push_back(text(gpus[gpu].name, " is not used: ", fault));
  }
  return where;
}

}  // namespace

std::vector<Device> devices() {
  std::vector<Device> all = cuda::devices();
  const auto description = text(cpu::thread_count({}), " threads, ", cpu::kernels().isa);
  all.insert(all.begin(), {.name = "cpu", .available = true, .description = description});
  return all;
}

std::string Placement::name() const { return gpu ? text("cuda:", *gpu) : "cpu"; }

Placement place(const std::string& device, double cpu_seconds) {
  // An allowance, not a measurement, for starting the driver, loading cuBLAS and the check.
  constexpr double kSecondsToRepayGpu = 2;
  if (device == "auto") return cpu_seconds >= kSecondsToRepayGpu ? first_sound_gpu() : Placement{};
  if (device == "cpu") return {};
  const int number = gpu_number(device);
  const auto gpus = cuda::devices();
  const Device& gpu = gpus[std::min<std::size_t>(number, gpus.size() - 1)];
  if (!gpu.available) {
    throw std::runtime_error(text("device '", device, "' can't be used: ", gpu.description));
  }
  if (number >= std::ssize(gpus)) {
    throw std::runtime_error(text("there is no device '", device, "'; the last is ", gpu.name));
  }
  return {.gpu = number, .warnings = {}};
}

}  // namespace quboswarm
