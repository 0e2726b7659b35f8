#include <exception>

#include "base/batch.hpp"
#include "base/options.hpp"
#include "base/text.hpp"
#include "base/threads.hpp"
#include "bindings/bindings.hpp"
#include "bindings/found.hpp"
#include "bindings/linear_solver.hpp"
#include "bindings/options.hpp"
#include "bindings/unlocked.hpp"
#include "entry/private_api.hpp"
#include "worker/parameters.hpp"

namespace quboswarm::bindings {
namespace {

py::list option_table() {
  py::list table;
  const Options defaults;
  for_each_option(defaults, [&]<class Field>(const OptionSpec& spec, const Field& field) {
    table.append(
        py::make_tuple(spec.name, kPythonType<typename Plain<Field>::Type>, field, spec.help));
  });
  return table;
}

py::list parameter_list() {
  py::list table;
  for (const ParameterSpec& spec : parameter_table()) {
    table.append(py::make_tuple(spec.name, spec.initial.low, spec.initial.high, spec.allowed.low,
                                spec.allowed.high, spec.reason));
  }
  return table;
}

/// This is one solve, with its ways back into Python. Any thread may run it, without the GIL.
class Call {
 public:
  Call(Problem problem, const py::tuple& values, const std::optional<Array<double>>& initial,
       std::vector<std::pair<std::int64_t, double>> fixed, py::object callback, py::object log,
       std::vector<std::string> without)
      : problem_(std::move(problem)),
        options_{.fixed_reals = std::move(fixed)},
        without_(std::move(without)),
        callback_(std::move(callback)),
        log_(std::move(log)) {
    std::size_t position = 0;
    for_each_option(options_, [&](const OptionSpec& spec, auto& field) {
      assign(spec.name, values[position++], field);
    });
    for (py::ssize_t k = 0; initial && k < initial->shape(0); ++k) {
      const auto start = view(*initial).subspan(k * initial->shape(1), initial->shape(1));
      options_.initial_points.emplace_back(start.begin(), start.end());
    }
  }

  /// Returns false if the solve or one of its hooks threw.
  bool run(const std::function<bool()>& cancelled) {
    options_.cancelled = [&] { return hooks_.has_raised() || cancelled(); };
    if (!callback_.is_none()) {
      options_.callback = [this](const Progress& now) {
        return hooks_.ask([&] { return callback_(KeptProgress{now, *now.snapshot}).cast<bool>(); });
      };
    }
    if (!log_.is_none()) {
      options_.log = [this](std::string_view line) {
        hooks_.ask([&] { return log_(line).is_none(); });
      };
    }
    has_run_ = true;
    try {
      result_ = run_solve(problem_, options_, without_, make_python_solver);
    } catch (...) {
      error_ = std::current_exception();
    }
    return !error_ && !hooks_.has_raised();
  }

  Found solve() {
    {
      const Unlocked unlocked;
      run([this] { return hooks_.ask([] { return false; }); });
    }
    return found();
  }

  /// Returns nothing if it never ran, and throws what the solve threw.
  std::optional<Found> take() { return has_run_ ? std::optional(found()) : std::nullopt; }

 private:
  Found found() {
    if (error_) std::rethrow_exception(error_);
    return {std::move(result_), problem_.size(), hooks_.take_raised()};
  }

  Problem problem_;
  Options options_;
  std::vector<std::string> without_;
  py::object callback_;
  py::object log_;
  Hooks hooks_;
  bool has_run_ = false;
  Result result_;
  std::exception_ptr error_;
};

/// Returns the exception that a signal or `report` raised, or None.
py::object run_calls(const std::vector<Call*>& calls, int threads, const py::object& report) {
  Hooks hooks;
  {
    const Unlocked unlocked;
    run_batch(
        threads, std::ssize(calls),
        [&](std::int64_t k, const auto& cancelled) { return calls[k]->run(cancelled); },
        [&](std::int64_t finished) {
          return hooks.ask([&] { return report(finished).cast<bool>(); });
        });
  }
  return hooks.take_raised();
}

}  // namespace

void bind_solve(py::module_& module) {
  bind_found(module);
  module.attr("OPTIONS") = option_table();
  module.attr("METHODS") = py::tuple(py::cast(methods()));
  module.def("parameters", &parameter_list);
  module.def("set_parameter", &set_parameter);
  py::class_<Call>(module, "Call")
      .def(py::init<Problem, const py::tuple&, const std::optional<Array<double>>&,
                    std::vector<std::pair<std::int64_t, double>>, py::object, py::object,
                    std::vector<std::string>>())
      .def("solve", &Call::solve)
      .def("take", &Call::take);
  module.def("run_calls", &run_calls);
  module.def("thread_count", &thread_count);
}

}  // namespace quboswarm::bindings
