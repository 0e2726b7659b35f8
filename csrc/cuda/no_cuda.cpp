#include <stdexcept>

#include "cuda/backend.hpp"

namespace quboswarm::cuda {
namespace {

constexpr const char* kNotBuilt =
    "not built: install the CUDA toolkit (12 or 13), put nvcc on the PATH, and reinstall quboswarm";

}  // namespace

std::vector<Device> devices() {
  return {{.name = "cuda", .available = false, .description = kNotBuilt}};
}

std::unique_ptr<MopsoBackend> make_mopso(int /*gpu*/, SwarmShape /*shape*/, const Relaxation& /*q*/,
                                         Stop& /*stop*/) {
  throw std::runtime_error(kNotBuilt);
}

std::unique_ptr<MopsoBackend> make_mopso(int /*gpu*/, SwarmShape /*shape*/,
                                         const detail::DeviceObjective& /*objective*/,
                                         std::span<const double> /*lower*/,
                                         std::span<const double> /*upper*/, Stop& /*stop*/) {
  throw std::runtime_error(kNotBuilt);
}

detail::BatchObjective for_host_points(int /*gpu*/, const detail::DeviceObjective& /*objective*/) {
  throw std::runtime_error(kNotBuilt);
}

std::unique_ptr<MoverBackend> make_movers(int /*gpu*/, const Landscape& /*landscape*/,
                                          Stop& /*stop*/, const MoverLimits& /*limits*/) {
  throw std::runtime_error(kNotBuilt);
}

Work lane_sweep_work(const Landscape& /*landscape*/) { return 0; }

}  // namespace quboswarm::cuda
