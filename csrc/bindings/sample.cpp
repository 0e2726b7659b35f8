#include "entry/sample.hpp"

#include "bindings/bindings.hpp"
#include "bindings/unlocked.hpp"

namespace quboswarm::bindings {
namespace {

py::tuple sample_unlocked(const Problem& problem, const Array<double>& betas,
                          std::int64_t sweeps_per_beta, bool gibbs, bool random_order,
                          std::uint64_t seed, std::int64_t first_read, py::ssize_t reads,
                          const Array<std::uint8_t>& starts, std::optional<std::int64_t> threads,
                          const std::string& device) {
  const py::ssize_t n = problem.size();
  require_memory(static_cast<double>(reads) * (3.0 * static_cast<double>(n) + 32), reads, " reads");
  Array<std::uint8_t> states({reads, n});
  Array<double> energies(reads);
  const py::ssize_t given = std::min(starts.shape(0), reads);
  std::copy_n(starts.data(), std::min(given * n, starts.size()), states.mutable_data());

  std::optional<py::error_already_set> raised;
  const auto cancelled = [&] {
    const py::gil_scoped_acquire locked;
    try {
      leave_if_exiting();
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    } catch (const py::error_already_set& error) {
      raised = error;
    }
    return raised.has_value();
  };
  const SampleOptions options{view(betas), sweeps_per_beta, {gibbs, random_order},
                              seed,        first_read,      given,
                              threads,     device,          cancelled};
  const std::span bits(states.mutable_data(), static_cast<std::size_t>(states.size()));
  const std::span values(energies.mutable_data(), static_cast<std::size_t>(reads));
  {
    const Unlocked unlocked;
    sample(problem.model(), options, bits, values);
  }
  if (raised) throw py::error_already_set(*raised);
  return py::make_tuple(states, energies);
}

}  // namespace

void bind_sample(py::module_& module) { module.def("sample", &sample_unlocked); }

}  // namespace quboswarm::bindings
