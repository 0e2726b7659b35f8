#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <span>

#include "model/model.hpp"

namespace quboswarm::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

/// A two-dimensional array from rows of `width` values.
template <class T, class Rows>
Array<T> stack(const Rows& rows, py::ssize_t width) {
  Array<T> array({std::ssize(rows), width});
  T* out = array.mutable_data();
  for (const auto& row : rows) out = std::copy(row.begin(), row.end(), out);
  return array;
}

/// Amounts by the number of their row.
inline py::dict to_dict(const std::vector<Violation>& violations) {
  py::dict amounts;
  for (const auto [row, amount] : violations) amounts[py::int_(row)] = amount;
  return amounts;
}

/// From the Python package's `Extras`.
Extras to_extras(const py::object& given);

void bind_extras(py::class_<Problem>& model);
void bind_problem(py::module_& module);
void bind_sample(py::module_& module);
void bind_solve(py::module_& module);

}  // namespace quboswarm::bindings
