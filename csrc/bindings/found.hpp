// What the searches return, as Python sees it.
#pragma once

#include "bindings/bindings.hpp"
#include "quboswarm/solve.hpp"

namespace quboswarm::bindings {

struct Points {
  Points(const Front& front, py::ssize_t n)
      : x(stack<double>(front.x, n)), f(stack<double>(front.f, 2)) {}

  Array<double> x;
  Array<double> f;
};

struct Found : Result {
  py::ssize_t n;
  /// What a signal or the callback raised, or None.
  py::object raised;
};

void bind_found(py::module_& module);

}  // namespace quboswarm::bindings
