#include "run/placement.hpp"

#include <algorithm>
#include <charconv>
#include <stdexcept>

#include "base/text.hpp"
#include "base/threads.hpp"
#include "cuda/backend.hpp"
#include "quboswarm/devices.hpp"
#include "simd/isa.hpp"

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
Placement first_sound_gpu(GpuCheck check) {
  Placement where;
  const auto gpus = cuda::devices();
  if (gpus.front().name == "cuda") return where;
  for (int gpu = 0; gpu < std::ssize(gpus) && !where.gpu; ++gpu) {
    std::string fault = gpus[gpu].description;
    if (gpus[gpu].available) {
      try {
        check(gpu);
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
  const auto description = text(thread_count({}), " threads, ", name_of(cpu::chosen_isa()));
  all.insert(all.begin(), {.name = "cpu", .available = true, .description = description});
  return all;
}

std::string Placement::name() const { return gpu ? text("cuda:", *gpu) : "cpu"; }

void expect_same(bool same, const char* what) {
  if (!same) throw std::runtime_error(text("the ", what, " differ"));
}

Placement place(const std::string& device, double cpu_seconds, GpuCheck check) {
  // An allowance, not a measurement, for starting the driver, loading cuBLAS and the check.
  constexpr double kSecondsToRepayGpu = 2;
  const bool repays = device == "auto" && cpu_seconds >= kSecondsToRepayGpu;
  return repays ? first_sound_gpu(check) : place(device);
}

Placement place(const std::string& device) {
  if (device == "auto" || device == "cpu") return {};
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
