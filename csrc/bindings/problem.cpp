#include <array>
#include <string>

#include "base/text.hpp"
#include "bindings/bindings.hpp"
#include "bindings/unlocked.hpp"
#include "model/model.hpp"
#include "quboswarm/instances.hpp"

namespace quboswarm::bindings {
namespace {

constexpr std::array<std::string_view, 3> kForms{"binary", "spin", "cut"};

Form to_form(std::string_view name) {
  const auto* const found = std::ranges::find(kForms, name);
  if (found == kForms.end()) refuse("there is no form '", name, "'");
  return static_cast<Form>(found - kForms.begin());
}

Problem finished(Model&& model, const py::object& extras) {
  if (extras.is_none()) return Problem(std::make_shared<Model>(std::move(model)));
  return Problem(std::make_shared<Model>(std::move(model), to_extras(extras)));
}

Problem from_dense(const Array<double>& matrix, std::string_view form, double offset, bool maximize,
                   const py::object& extras) {
  const py::ssize_t n = matrix.shape(0);
  const auto build = [&] {
    const Unlocked unlocked;
    return Model(to_form(form), n, view(matrix), {offset, maximize});
  };
  return finished(build(), extras);
}

Problem from_entries(std::int64_t n, const Array<std::int64_t>& rows,
                     const Array<std::int64_t>& columns, const Array<double>& values,
                     std::string_view form, double offset, bool maximize,
                     const py::object& extras) {
  if (rows.size() != values.size() || columns.size() != values.size()) {
    refuse("rows, columns and values must have the same length");
  }
  const Entries entries{values.size(), [i = view(rows), j = view(columns), v = view(values)](
                                           std::int64_t k) { return Entry{i[k], j[k], v[k]}; }};
  // The GIL is kept: another thread must not change an index between its check and its use.
  return finished(Model(to_form(form), n, entries, {offset, maximize}), extras);
}

Problem from_permutation(const Array<double>& flows, const Array<double>& distances,
                         bool maximize) {
  const auto copy = [](const Array<double>& matrix) {
    return std::vector(matrix.data(), matrix.data() + matrix.size());
  };
  Permutation permutation(static_cast<std::int32_t>(flows.shape(0)), copy(flows), copy(distances));
  return Problem(std::make_shared<Model>(std::move(permutation), ProblemOptions{0, maximize}));
}

/// Returns views of the flows and distances, which keep `owner` alive.
py::tuple permutation_of(const py::object& owner) {
  const Permutation* const own = owner.cast<const Problem&>().model().permutation();
  if (own == nullptr) refuse("the model is no permutation");
  const auto view_of = [&](const std::vector<double>& matrix) {
    return Array<double>({matrix.empty() ? 0 : own->n, own->n}, matrix.data(), owner);
  };
  return py::make_tuple(view_of(own->flows), view_of(own->distances));
}

py::tuple couplings(const Problem& problem) {
  const Model& model = problem.model();
  const py::ssize_t count = model.nonzeros() / 2;
  Array<std::int64_t> rows(count);
  Array<std::int64_t> columns(count);
  Array<double> values(count);
  auto* row = rows.mutable_data();
  auto* column = columns.mutable_data();
  auto* value = values.mutable_data();
  for (std::int32_t i = 0; i < model.size(); ++i) {
    model.couplings().for_row(i, [&](std::int32_t j, double coupling) {
      if (j < i || coupling == 0) return;
      *row++ = i;
      *column++ = j;
      *value++ = coupling;
    });
  }
  return py::make_tuple(rows, columns, values);
}

void bind_instances(py::module_& module) {
  using Ends = std::pair<std::int64_t, std::int64_t>;
  const py::call_guard<Unlocked> unlocked;
  module.def("instance_names", &instances::names);
  module.def("load_instance", &instances::load, unlocked);
  module.def("best_known", &instances::best_known);
  module.def("palubeckis", &instances::palubeckis, unlocked);
  module.def(
      "pardalos_rodgers",
      [](std::int64_t n, double density, std::int64_t seed, Ends diagonal, Ends off) {
        return instances::pardalos_rodgers(n, density, seed, {diagonal.first, diagonal.second},
                                           {off.first, off.second});
      },
      unlocked);
}

}  // namespace

void bind_problem(py::module_& module) {
  py::class_<Problem> model(module, "Model");
  model.def_static("from_dense", &from_dense)
      .def_static("from_entries", &from_entries)
      .def_static("from_permutation", &from_permutation)
      .def("permutation", &permutation_of)
      .def_property_readonly("is_permutation",
                             [](const Problem& p) { return p.model().permutation() != nullptr; })
      .def_property_readonly("n", &Problem::size)
      .def_property_readonly(
          "form", [](const Problem& p) { return kForms[static_cast<int>(p.model().form())]; })
      .def_property_readonly("offset", [](const Problem& p) { return p.model().offset(); })
      .def_property_readonly("maximize", [](const Problem& p) { return p.model().sense() < 0; })
      .def_property_readonly("coupling_count",
                             [](const Problem& p) { return p.model().nonzeros() / 2; })
      .def("linear",
           [](const Problem& p) { return Array<double>(p.size(), p.model().linear().data()); })
      .def("couplings", &couplings)
      .def("evaluate",
           [](const Problem& p, const Array<double>& x) { return p.objective_at(view(x)); });
  bind_extras(model);
  bind_instances(module);
}

}  // namespace quboswarm::bindings
