#include "bindings/found.hpp"
#include "bindings/linear_solver.hpp"
#include "bindings/options.hpp"
#include "bindings/unlocked.hpp"
#include "entry/private_api.hpp"

namespace quboswarm::bindings {
namespace {

/// Returns the fields of Python's `Front` that the core knows.
py::dict fields_of(const ParetoFront& front, py::ssize_t n, py::ssize_t objectives,
                   bool has_reals) {
  py::dict fields;
  fields["x"] = has_reals ? py::array(stack<double>(front.x, n)) : stack<std::int64_t>(front.x, n);
  fields["f"] = stack<double>(front.f, objectives);
  fields["complete"] = front.complete;
  fields["thinned"] = front.thinned;
  fields["status"] = to_string(front.status);
  fields["seconds"] = front.seconds;
  fields["seed"] = front.seed;
  fields["iterations"] = front.iterations;
  fields["device"] = front.device;
  fields["statistics"] = to_dict(front.statistics);
  return fields;
}

py::dict pareto_of_function(const py::function& objectives, const std::vector<double>& lower,
                            const std::vector<double>& upper, py::handle particles,
                            py::handle iterations, py::handle seed, py::handle leaders) {
  ParetoOptions options;
  assign("particles", particles, options.particles);
  assign("iterations", iterations, options.iterations);
  assign("seed", seed, options.seed);
  assign("leaders", leaders, options.leaders);
  // The user's function takes most of the time, and may want the cores for itself.
  options.threads = 1;
  const py::ssize_t n = std::ssize(lower);
  const auto evaluate = [&](std::span<const double> x, std::size_t count) {
    const py::gil_scoped_acquire locked;
    leave_if_exiting();
    const Array<double> values =
        objectives(Array<double>({static_cast<py::ssize_t>(count), n}, x.data()));
    return std::vector(values.data(), values.data() + values.size());
  };
  const ParetoFront front = [&] {
    const Unlocked unlocked;
    return detail::pareto({.evaluate = evaluate}, lower, upper, options);
  }();
  return fields_of(front, n, std::ssize(front.f[0]), true);
}

/// Returns the front's fields, its warnings, and what a signal or a hook raised, or None.
py::tuple pareto_of_problems(const std::vector<Problem>& problems, const py::dict& given,
                             const py::object& name_of, const py::object& report,
                             const py::object& log, std::vector<std::string> without) {
  FrontOptions options;
  assign("time_limit", given["time_limit"], options.time_limit);
  assign("iterations", given["iterations"], options.iterations);
  assign("seed", given["seed"], options.seed);
  assign("threads", given["threads"], options.threads);
  assign("device", given["device"], options.device);
  Hooks hooks;
  options.callback = [&](const FrontProgress& now) {
    return hooks.ask([&] { return !report(now.points, now.seconds, now.iterations).is_none(); });
  };
  if (!log.is_none()) {
    options.log = [&](std::string_view line) { hooks.ask([&] { return log(line).is_none(); }); };
  }
  const auto name = [&](std::int64_t i) {
    const py::gil_scoped_acquire locked;
    return name_of(i).cast<std::string>();
  };
  const ParetoFront front = [&] {
    const Unlocked unlocked;
    return run_pareto(problems, options, std::move(without), name, make_python_solver);
  }();
  const bool has_reals =
      std::ranges::any_of(indices_below(problems[0].size()), [&](std::int32_t i) {
        return std::ranges::all_of(
            problems, [i](const Problem& own) { return own.model().domains()[i].continuous; });
      });
  return py::make_tuple(fields_of(front, problems[0].size(), std::ssize(problems), has_reals),
                        front.warnings, hooks.take_raised());
}

}  // namespace

void bind_pareto(py::module_& module) {
  module.def("pareto_of_function", &pareto_of_function);
  module.def("pareto_of_problems", &pareto_of_problems);
}

}  // namespace quboswarm::bindings
