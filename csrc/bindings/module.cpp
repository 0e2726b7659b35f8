#include "base/checks.hpp"
#include "base/memory.hpp"
#include "bindings/bindings.hpp"
#include "bindings/unlocked.hpp"
#include "quboswarm/devices.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace quboswarm;
  module.attr("VERSION") = QUBOSWARM_VERSION;
  module.attr("CHECKS") = kChecks;
  bindings::register_exit_hook();
  bindings::bind_problem(module);
  bindings::bind_solve(module);
  bindings::bind_pareto(module);
  bindings::bind_pairs(module);
  bindings::bind_sample(module);
  module.def("require_memory", &require_memory<std::string>);
  module.def("devices", [] {
    pybind11::list found;
    for (const Device& device : devices()) {
      found.append(pybind11::make_tuple(device.name, device.available, device.description));
    }
    return found;
  });
}
