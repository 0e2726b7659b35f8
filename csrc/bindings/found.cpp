#include "bindings/found.hpp"

namespace quboswarm::bindings {

void bind_found(py::module_& module) {
  py::class_<Points>(module, "Points").def_readonly("x", &Points::x).def_readonly("f", &Points::f);

  py::class_<Found>(module, "Found")
      .def_property_readonly("solutions",
                             [](const Found& found) {
                               return found.solutions.empty()
                                          ? stack<std::int64_t>(found.wide_solutions, found.n)
                                          : stack<std::int64_t>(found.solutions, found.n);
                             })
      .def_property_readonly("objectives",
                             [](const Found& found) {
                               return Array<double>(std::ssize(found.objectives),
                                                    found.objectives.data());
                             })
      .def_property_readonly("status", [](const Found& found) { return to_string(found.status); })
      .def_property_readonly("trace",
                             [](const Found& found) {
                               py::list trace;
                               for (const auto [seconds, objective] : found.trace) {
                                 trace.append(py::make_tuple(seconds, objective));
                               }
                               return trace;
                             })
      .def_property_readonly("front",
                             [](const Found& found) -> std::optional<Points> {
                               if (!found.front) return std::nullopt;
                               return Points(*found.front, found.n);
                             })
      .def_property_readonly("violations",
                             [](const Found& found) { return to_dict(found.violations); })
      .def_readonly("seconds", &Found::seconds)
      .def_readonly("seed", &Found::seed)
      .def_readonly("iterations", &Found::iterations)
      .def_readonly("method", &Found::method)
      .def_readonly("device", &Found::device)
      .def_readonly("structure", &Found::structure)
      .def_readonly("broken_penalties", &Found::broken_penalties)
      .def_readonly("bound", &Found::bound)
      .def_readonly("reduced_to", &Found::reduced_to)
      .def_readonly("warnings", &Found::warnings)
      .def_readonly("raised", &Found::raised);
}

}  // namespace quboswarm::bindings
