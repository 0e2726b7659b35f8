// A model's bounds and rows, as arrays.
#include <string>

#include "base/text.hpp"
#include "bindings/bindings.hpp"

namespace quboswarm::bindings {
namespace {

/// A column of a table whose other columns have this size.
template <class T>
Array<T> column(const py::object& table, const char* name, py::ssize_t size = -1) {
  auto values = table.attr(name).cast<Array<T>>();
  if (size >= 0 && values.size() != size) refuse(name, " must have ", size, " entries");
  return values;
}

Rows to_rows(const py::object& given) {
  const auto lower = column<double>(given, "lower");
  const auto upper = column<double>(given, "upper", lower.size());
  const auto weights = column<double>(given, "weights", lower.size());
  const auto squared = column<bool>(given, "squared", lower.size());
  const auto starts = column<std::int64_t>(given, "starts", lower.size() + 1);
  const auto values = column<double>(given, "values");
  const auto columns = column<std::int32_t>(given, "columns", values.size());
  Rows rows;
  std::vector<Term> terms;
  for (py::ssize_t row = 0; row < lower.size(); ++row) {
    terms.clear();
    for (auto k = starts.at(row); k < starts.at(row + 1); ++k)
      terms.push_back({columns.at(k), values.at(k)});
    rows.add(terms, {lower.at(row), upper.at(row), weights.at(row), squared.at(row)});
  }
  return rows;
}

template <class T, class Items, class Part>
Array<T> gather(const Items& items, Part part) {
  Array<T> array(std::ssize(items));
  std::ranges::transform(items, array.mutable_data(), part);
  return array;
}

py::dict rows_of(const Problem& problem) {
  const Rows& rows = problem.model().rows();
  std::vector<std::int64_t> starts{0};
  std::vector<Term> terms;
  for (std::int32_t row = 0; row < rows.size(); ++row) {
    terms.insert(terms.end(), rows.terms[row].begin(), rows.terms[row].end());
    starts.push_back(std::ssize(terms));
  }
  using namespace py::literals;
  return py::dict("starts"_a = gather<std::int64_t>(starts, std::identity()),
                  "columns"_a = gather<std::int32_t>(terms, &Term::index),
                  "values"_a = gather<double>(terms, &Term::value),
                  "lower"_a = gather<double>(rows.limits, &Limits::lower),
                  "upper"_a = gather<double>(rows.limits, &Limits::upper),
                  "weights"_a = gather<double>(rows.limits, &Limits::soft_weight),
                  "squared"_a = gather<bool>(rows.limits, &Limits::squared));
}

py::tuple bounds_of(const Problem& problem) {
  const Model& model = problem.model();
  const auto bounds = model.declared().empty() ? model.domains().all() : model.declared();
  return py::make_tuple(gather<double>(bounds, &Bounds::lower),
                        gather<double>(bounds, &Bounds::upper),
                        gather<bool>(bounds, &Bounds::spin));
}

}  // namespace

Extras to_extras(const py::object& given) {
  const auto namer = [&](const char* labels) -> Namer {
    return [names = py::object(given.attr(labels))](std::int64_t k) -> std::string {
      return py::repr(names.is_none() ? py::object(py::int_(k)) : py::object(names[py::int_(k)]));
    };
  };
  const auto linear = column<double>(given, "linear");
  Extras extras{.linear = {linear.data(), linear.data() + linear.size()},
                .rows = to_rows(given.attr("rows")),
                .variable_name = namer("labels"),
                .row_name = namer("names")};
  const auto lower = column<double>(given, "lower", linear.size());
  const auto upper = column<double>(given, "upper", linear.size());
  const auto spins = column<bool>(given, "spins", linear.size());
  for (py::ssize_t i = 0; i < linear.size(); ++i)
    extras.bounds.push_back({lower.at(i), upper.at(i), spins.at(i)});
  return extras;
}

void bind_extras(py::class_<Problem>& model) {
  model.def_property_readonly("plain", [](const Problem& p) { return p.model().plain(); })
      .def_property_readonly("row_count", [](const Problem& p) { return p.model().rows().size(); })
      .def("squares",
           [](const Problem& p) { return gather<double>(p.model().squares(), std::identity()); })
      .def("bounds", &bounds_of)
      .def("rows", &rows_of)
      .def("violations", [](const Problem& p, const Array<std::int64_t>& x) {
        return to_dict(p.violations(view(x)));
      });
}

}  // namespace quboswarm::bindings
