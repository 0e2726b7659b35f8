#include <exception>
#include <limits>
#include <type_traits>

#include "base/options.hpp"
#include "base/text.hpp"
#include "bindings/bindings.hpp"
#include "bindings/found.hpp"
#include "bindings/unlocked.hpp"
#include "entry/private_api.hpp"

namespace quboswarm::bindings {
namespace {

template <class T>
struct Plain {
  using Type = T;
};
template <class T>
struct Plain<std::optional<T>> {
  using Type = T;
};

template <class T>
constexpr const char* kPythonType = std::is_integral_v<T>         ? "int"
                                    : std::is_floating_point_v<T> ? "float"
                                                                  : "str";

/// Converts an option, with an error that names it. None leaves the default.
template <class Field>
void assign(std::string_view name, py::handle value, Field& field) {
  using T = typename Plain<Field>::Type;
  if (value.is_none()) return;
  const bool is_integer = PyIndex_Check(value.ptr()) != 0;
  const bool fits = std::is_integral_v<T>         ? is_integer
                    : std::is_floating_point_v<T> ? PyNumber_Check(value.ptr()) != 0
                                                  : py::isinstance<py::str>(value);
  try {
    if (fits && !py::isinstance<py::bool_>(value)) {
      field = value.cast<T>();
      return;
    }
  } catch (const py::cast_error&) {
    if constexpr (std::is_integral_v<T>) {
      refuse(name, " must be from 0 to ", std::numeric_limits<T>::max(), ", not ",
             std::string(py::str(value)));
    }
  }
  throw py::type_error(
      text(name, " must be of type ", kPythonType<T>, ", not ", std::string(py::repr(value))));
}

py::list option_table() {
  py::list table;
  const Options defaults;
  for_each_option(defaults, [&]<class Field>(const OptionSpec& spec, const Field& field) {
    table.append(
        py::make_tuple(spec.name, kPythonType<typename Plain<Field>::Type>, field, spec.help));
  });
  return table;
}

Found solve_unlocked(const Problem& problem, const py::tuple& values,
                     const std::optional<Array<std::int64_t>>& initial,
                     const std::vector<std::pair<std::int64_t, std::int64_t>>& fixed,
                     const py::object& callback, const std::vector<std::string>& without) {
  Options options{.fixed = fixed};
  std::size_t position = 0;
  for_each_option(options, [&](const OptionSpec& spec, auto& field) {
    assign(spec.name, values[position++], field);
  });
  for (py::ssize_t k = 0; initial && k < initial->shape(0); ++k) {
    const auto start = view(*initial).subspan(k * initial->shape(1), initial->shape(1));
    options.initial_values.emplace_back(start.begin(), start.end());
  }

  py::object raised = py::none();
  const auto in_python = [&](const auto& should_stop) {
    const py::gil_scoped_acquire locked;
    try {
      leave_if_exiting();
      return should_stop();
    } catch (py::error_already_set& error) {
      raised = error.value();
      if (error.trace()) PyException_SetTraceback(raised.ptr(), error.trace().ptr());
      return true;
    }
  };
  options.cancelled = [&] {
    return in_python([] {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      return false;
    });
  };
  if (!callback.is_none()) {
    options.callback = [&](const Progress& now) {
      return in_python(
          [&] { return callback(now.objective, now.seconds, now.iterations).cast<bool>(); });
    };
  }

  Result result = [&] {
    const Unlocked unlocked;
    return solve_without(problem, options, without);
  }();
  return {std::move(result), problem.size(), raised};
}

Points pareto_unlocked(const py::function& objectives, const std::vector<double>& lower,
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
  const auto evaluate = [&](std::span<const double> x, std::span<std::array<double, 2>> f) {
    const py::gil_scoped_acquire locked;
    leave_if_exiting();
    const Array<double> values = objectives(Array<double>({std::ssize(f), n}, x.data()));
    for (py::ssize_t p = 0; p < std::ssize(f); ++p) f[p] = {values.at(p, 0), values.at(p, 1)};
  };
  const Front front = [&] {
    const Unlocked unlocked;
    return detail::pareto({.evaluate = evaluate}, lower, upper, options);
  }();
  return {front, n};
}

}  // namespace

void bind_solve(py::module_& module) {
  bind_found(module);
  module.attr("OPTIONS") = option_table();
  module.attr("METHODS") = py::tuple(py::cast(methods()));
  module.def("solve", &solve_unlocked);
  module.def("pareto", &pareto_unlocked);
}

}  // namespace quboswarm::bindings
