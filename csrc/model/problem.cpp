#include "quboswarm/problem.hpp"

#include <iterator>

#include "base/text.hpp"
#include "model/model.hpp"

namespace quboswarm {
namespace {

Problem from_entries(Form form, std::int64_t n, const std::vector<Entry>& entries,
                     ProblemOptions options) {
  return Problem(std::make_shared<Model>(form, n, Entries::of(entries), options));
}

}  // namespace

Problem Problem::dense(std::int64_t n, std::span<const double> q, ProblemOptions options) {
  return Problem(std::make_shared<Model>(Form::binary, n, q, options));
}

Problem Problem::sparse(std::int64_t n, const std::vector<Entry>& q, ProblemOptions options) {
  return from_entries(Form::binary, n, q, options);
}

Problem Problem::ising(const std::vector<double>& h, const std::vector<Entry>& j,
                       ProblemOptions options) {
  const std::int64_t n = std::ssize(h);
  std::vector<Entry> entries;
  entries.reserve(h.size() + j.size());
  for (std::int64_t i = 0; i < n; ++i) entries.push_back({i, i, h[i]});
  for (const Entry& entry : j) {
    const bool spin_squared = entry.row == entry.column && entry.row >= 0 && entry.row < n;
    if (spin_squared) {
      options.offset += entry.value;
    } else {
      entries.push_back(entry);
    }
  }
  return from_entries(Form::spin, n, entries, options);
}

Problem Problem::maxcut(std::int64_t n, const std::vector<Entry>& edges) {
  return from_entries(Form::cut, n, edges, {.maximize = true});
}

Problem Problem::constrained(std::int64_t n, const std::vector<Entry>& q,
                             const Specification& specification, ProblemOptions options) {
  Extras extras{.linear = specification.linear, .bounds = specification.bounds};
  for (const Constraint& given : specification.constraints) {
    std::vector<Term> terms;
    terms.reserve(given.terms.size());
    for (const auto [i, value] : given.terms) {
      terms.push_back({static_cast<std::int32_t>(i >= 0 && i < n ? i : -1), value});
    }
    extras.rows.add(terms, {given.lower, given.upper, given.soft_weight, given.squared});
  }
  return Problem(
      std::make_shared<Model>(Model(Form::binary, n, Entries::of(q), options), std::move(extras)));
}

std::int64_t Problem::size() const { return model_->size(); }

double Problem::evaluate(std::span<const std::int8_t> x) const {
  return objective(Values(x.begin(), x.end()));
}

double Problem::objective(std::span<const std::int64_t> x) const {
  model_->check_values(x);
  return model_->objective(x);
}

std::vector<Violation> Problem::violations(std::span<const std::int64_t> x) const {
  model_->check_values(x);
  return model_->violations(x);
}

}  // namespace quboswarm
