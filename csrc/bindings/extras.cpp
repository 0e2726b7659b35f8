// Converts a model's bounds, products and constraints to and from arrays.
#include <string>

#include "base/text.hpp"
#include "bindings/bindings.hpp"

namespace quboswarm::bindings {
namespace {

/// Returns a table's column as an array. Throws if `size` is given and the column has another.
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
  const auto sos = column<std::int8_t>(given, "sos", lower.size());
  const auto starts = column<std::int64_t>(given, "starts", lower.size() + 1);
  const auto values = column<double>(given, "values");
  const auto columns = column<std::int32_t>(given, "columns", values.size());
  Rows rows;
  std::vector<Term> terms;
  for (py::ssize_t row = 0; row < lower.size(); ++row) {
    terms.clear();
    for (auto k = starts.at(row); k < starts.at(row + 1); ++k)
      terms.push_back({columns.at(k), values.at(k)});
    rows.add(terms, {.lower = lower.at(row),
                     .upper = upper.at(row),
                     .soft_weight = weights.at(row),
                     .squared = squared.at(row),
                     .sos = sos.at(row)});
  }
  return rows;
}

/// Adds the Python package's `Products` to the objective and the constraints.
void add_products(const py::object& given, Extras& extras) {
  const auto weights = column<double>(given, "weights");
  const auto rows = column<std::int32_t>(given, "rows", weights.size());
  const auto starts = column<std::int64_t>(given, "starts", weights.size() + 1);
  const auto columns = column<std::int32_t>(given, "columns");
  const auto negated = column<bool>(given, "negated", columns.size());
  for (py::ssize_t k = 0; k < weights.size(); ++k) {
    Product product{weights.at(k), {}};
    for (auto e = starts.at(k); e < starts.at(k + 1); ++e) {
      const std::int32_t i = columns.at(e);
      product.factors.push_back(negated.at(e) ? Factor{i, 1, 1, -1} : Factor{i});
    }
    (rows.at(k) < 0 ? extras.products : extras.rows.nonlinear[rows.at(k)])
        .push_back(std::move(product));
  }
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
                  "squared"_a = gather<bool>(rows.limits, &Limits::squared),
                  "sos"_a = gather<std::int8_t>(rows.limits, &Limits::sos));
}

py::dict products_of(const Problem& problem) {
  std::vector<std::int32_t> rows;
  std::vector<double> weights;
  std::vector<std::int64_t> starts{0};
  std::vector<Factor> factors;
  const auto add = [&](std::int32_t row, const Products& products) {
    for (const Product& product : products) {
      for (const Factor& each : product.factors) factors.insert(factors.end(), each.power, each);
      rows.push_back(row);
      weights.push_back(product.weight);
      starts.push_back(std::ssize(factors));
    }
  };
  add(-1, problem.model().products());
  for (const auto& [row, products] : problem.model().rows().nonlinear) add(row, products);
  using namespace py::literals;
  return py::dict("rows"_a = gather<std::int32_t>(rows, std::identity()),
                  "weights"_a = gather<double>(weights, std::identity()),
                  "starts"_a = gather<std::int64_t>(starts, std::identity()),
                  "columns"_a = gather<std::int32_t>(factors, &Factor::index),
                  "negated"_a = gather<bool>(factors, [](Factor each) { return each.scale < 0; }));
}

py::object clique_of(const Problem& problem) {
  const CliqueConstraint* const clique = problem.model().clique();
  if (clique == nullptr) return py::none();
  std::vector<std::int32_t> first;
  std::vector<std::int32_t> second;
  for (std::int32_t i = 0; i < clique->size(); ++i) {
    std::ranges::copy(clique->higher_neighbours(i), std::back_inserter(second));
    first.resize(second.size(), i);
  }
  return py::make_tuple(gather<std::int32_t>(first, std::identity()),
                        gather<std::int32_t>(second, std::identity()));
}

/// These are the codes of the Python package's `Kind`.
enum Kind : std::int8_t { kContinuous, kInteger, kSemiContinuous, kSemiInteger, kSpin };

std::int8_t kind_of(const Bounds& bounds) {
  if (bounds.semi) return bounds.continuous ? kSemiContinuous : kSemiInteger;
  return bounds.continuous ? kContinuous : bounds.spin ? kSpin : kInteger;
}

py::tuple bounds_of(const Problem& problem) {
  const auto bounds = problem.model().bounds();
  return py::make_tuple(gather<double>(bounds, &Bounds::lower),
                        gather<double>(bounds, &Bounds::upper),
                        gather<std::int8_t>(bounds, kind_of));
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
  const auto kinds = column<std::int8_t>(given, "kinds", linear.size());
  for (py::ssize_t i = 0; i < linear.size(); ++i) {
    const std::int8_t kind = kinds.at(i);
    extras.bounds.push_back({lower.at(i), upper.at(i), kind == kSpin,
                             kind == kContinuous || kind == kSemiContinuous,
                             kind == kSemiContinuous || kind == kSemiInteger});
  }
  if (const py::object products = given.attr("products"); !products.is_none()) {
    add_products(products, extras);
  }
  if (const py::object edges = given.attr("clique"); !edges.is_none()) {
    const auto first = column<std::int32_t>(edges, "first");
    const auto second = column<std::int32_t>(edges, "second", first.size());
    extras.clique = std::make_shared<CliqueConstraint>(linear.size(), view(first), view(second));
  }
  return extras;
}

void bind_extras(py::class_<Problem>& model) {
  model.def_property_readonly("plain", [](const Problem& p) { return p.model().is_qubo(); })
      .def_property_readonly("has_reals",
                             [](const Problem& p) { return p.model().domains().any_continuous(); })
      .def_property_readonly("row_count",
                             [](const Problem& p) { return p.model().constraint_count(); })
      .def("squares",
           [](const Problem& p) { return gather<double>(p.model().squares(), std::identity()); })
      .def("bounds", &bounds_of)
      .def("rows", &rows_of)
      .def("clique", &clique_of)
      .def_property_readonly("has_products",
                             [](const Problem& p) { return p.model().has_products(); })
      .def_property_readonly("product_count",
                             [](const Problem& p) { return p.model().products().size(); })
      .def("products", &products_of)
      .def("violations", [](const Problem& p, const Array<double>& x) {
        return to_dict(p.violations_at(view(x)));
      });
}

}  // namespace quboswarm::bindings
