#include <stdexcept>

#include "cuda/backend.hpp"

namespace quboswarm::cuda {

std::vector<Device> devices() {
  return {{.name = "cuda", .available = false, .description = kNotBuilt}};
}

std::unique_ptr<FlightBackend> make_backend(int /*gpu*/, const Landscape& /*landscape*/,
                                            Stop& /*stop*/, const MoverLimits& /*limits*/) {
  throw std::runtime_error(kNotBuilt);
}

std::string versions() { return kNotBuilt; }

}  // namespace quboswarm::cuda
