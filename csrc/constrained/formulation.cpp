#include "constrained/formulation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "base/portable.hpp"
#include "constrained/kernel_interface.hpp"

namespace quboswarm {
namespace {

/// A vector pass beats scattered updates from this density on.
constexpr std::int64_t kDenseOneIn = 5;

/// Estimates the size of each variable's slope in these products, at random values of the others.
template <class Sizes>
void add_slopes(const Products& products, const Domains& domains, Sizes& sizes,
                Checkpoint& checkpoint) {
  for (const Product& product : products) {
    checkpoint.pass(8 * product.factors.size());
    const double size = product.over(domains).size();
    for (const Factor& factor : product.factors) {
      double& own = sizes[factor.index];
      own = std::hypot(own, size / domains.reach(factor.index));
    }
  }
}

std::vector<Term> typical_slopes(const Products& products, const Domains& domains,
                                 Checkpoint& checkpoint) {
  std::map<std::int32_t, double> sizes;
  add_slopes(products, domains, sizes, checkpoint);
  std::vector<Term> slopes;
  slopes.reserve(sizes.size());
  for (const auto& [i, slope] : sizes) slopes.push_back({i, slope});
  return slopes;
}

/// Estimates the size of each variable's slope in the cost, midway between the bounds.
std::vector<double> slopes(const ConstrainedFormulation& formulation, Checkpoint& checkpoint) {
  const Model& model = *formulation.problem.model;
  std::vector<double> sizes(formulation.n);
  add_slopes(model.products(), model.domains(), sizes, checkpoint);
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    checkpoint.pass(formulation.couplings.stored(i).size());
    double slope = formulation.linear[i];
    double spread = 0;
    formulation.couplings.for_row(i, [&](std::int32_t j, double value) {
      slope += value * (formulation.lower[j] + formulation.upper[j]) / 8;
      spread = std::max(spread, std::abs(value));
    });
    sizes[i] += std::abs(slope) + spread + std::abs(formulation.squares[i]);
  }
  return sizes;
}

ConstrainedFormulation::Row describe(const ConstrainedFormulation& formulation,
                                     std::span<const Term> terms, const Limits& limits,
                                     const std::vector<double>& slopes) {
  ConstrainedFormulation::Row row{limits};
  double least = std::numeric_limits<double>::infinity();
  double sizes = 0;
  double worth = 0;
  for (const auto [i, value] : terms) {
    row.reach =
        std::max(row.reach, std::abs(value) * (formulation.upper[i] - formulation.lower[i]));
    least = std::min(least, std::abs(value));
    sizes += std::abs(value);
    worth += slopes[i];
  }
  row.price =
      std::max(worth, formulation.typical_delta * static_cast<double>(terms.size()) / 16) / sizes;
  // The tolerance must not exceed what the user's constraint allows at that limit.
  const auto tolerance = [&](double limit) {
    const double rounding = 0x1p-51 * std::max(std::abs(limit), least);
    return std::isinf(limit) ? 0 : std::min(limits.margin, limits.tolerance + rounding);
  };
  row.lower -= tolerance(row.lower);
  row.upper += tolerance(row.upper);
  return row;
}

void store_if_dense(ConstrainedFormulation::Row& row, std::span<const Term> terms) {
  constexpr std::int32_t kLine = kLineBytes / sizeof(double);
  const std::int32_t first = terms.front().index / kLine * kLine;
  const std::int32_t length = round_up(terms.back().index + 1, kLine) - first;
  if (std::ssize(terms) >= kLine && kDenseOneIn * std::ssize(terms) >= length) {
    row.first = first;
    row.dense_terms.assign(length, 0.0);
    for (const auto [i, value] : terms) row.dense_terms[i - first] = value;
  }
}

/// Returns whether a soft row repeats the terms of a hard row whose range is less than its reach.
bool lies_within(std::span<const Term> terms, const Limits& limits,
                 std::span<const Term> outer_terms, const ConstrainedFormulation::Row& outer) {
  return limits.soft() && !outer.soft() && !outer.inner &&
         outer.upper - outer.lower < outer.reach && std::ranges::equal(terms, outer_terms);
}

void add_rows(ConstrainedFormulation& formulation, const std::vector<double>& slopes,
              Checkpoint& checkpoint) {
  const Model& model = *formulation.problem.model;
  std::vector<ProductTable::Source> sources{{ProductTable::kCost, {}}};
  for (const auto& [weight, factors] : model.products()) {
    checkpoint.pass(factors.size());
    sources[0].products.push_back({model.sense() * weight, factors});
  }
  for (std::int32_t row = 0; row < model.rows().size(); ++row) {
    const auto own = model.rows().terms[row];
    checkpoint.pass(model.rows().length(row));
    const Limits& limits = model.rows().limits[row];
    if (model.rows().nonlinear.contains(row)) {
      Products all = model.rows().products(row);
      for (const auto [i, value] : own) all.push_back({value, {{i}}});
      const std::vector<Term> typical = typical_slopes(all, model.domains(), checkpoint);
      ConstrainedFormulation::Row& nonlinear =
          formulation.rows.emplace_back(describe(formulation, typical, limits, slopes));
      for (const Term& term : typical) nonlinear.nonlinear_in.push_back(term.index);
      sources.push_back({formulation.terms.size(), std::move(all)});
      formulation.terms.add({});
    } else if (own.empty()) {
      formulation.constant += limits.soft_cost(limits.excess(0));
    } else if (!formulation.rows.empty() &&
               lies_within(own, limits, formulation.terms[formulation.terms.size() - 1],
                           formulation.rows.back())) {
      formulation.rows.back().inner = limits;
    } else {
      store_if_dense(formulation.rows.emplace_back(describe(formulation, own, limits, slopes)),
                     own);
      formulation.terms.add(own);
    }
  }
  formulation.columns = formulation.terms.transposed(formulation.n);
  if (model.has_products()) {
    formulation.products = ProductTable(
        formulation.n, static_cast<std::int32_t>(formulation.stride), sources, checkpoint);
  }
}

}  // namespace

ConstrainedFormulation::ConstrainedFormulation(Presolved derived, Checkpoint& checkpoint)
    : problem(std::move(derived)),
      n(problem.model->size()),
      stride(round_up(n, cpu::RowKernels::kBlock)),
      constant(problem.model->sense() * problem.model->offset()),
      linear(stride, 0.0),
      squares(n) {
  const Model& model = *problem.model;
  const double sense = model.sense();
  for (std::int32_t i = 0; i < n; ++i) {
    lower.push_back(model.domains()[i].lower);
    upper.push_back(model.domains()[i].upper);
    has_integers |= !is_bit(i);
    linear[i] = sense * model.linear()[i];
    squares[i] = sense * model.square(i);
  }
  const bool dense = 2 * kDenseOneIn * model.nonzeros() >= std::int64_t{n} * n;
  couplings = convert<double>(
      model.couplings(), dense ? stride : 0, model.nonzeros(),
      [sense](std::int32_t, std::int32_t, double value) { return sense * value; },
      [&](std::int32_t i) { checkpoint.pass(model.couplings().stored(i).size()); });

  std::vector<double> sizes = slopes(*this, checkpoint);
  std::vector<double> sorted = sizes;
  std::erase(sorted, 0.0);
  std::ranges::nth_element(sorted, sorted.begin() + std::ssize(sorted) / 2);
  if (!sorted.empty()) typical_delta = sorted[sorted.size() / 2];
  if (is_permutation()) typical_delta = std::max(model.permutation()->magnitude / n / n, 1e-300);
  precision = model.rounding() > 0 ? 1e-11 * typical_delta : 0;

  add_rows(*this, sizes, checkpoint);
  groups = find_groups(*this);
  checkpoint.pass(terms.entries());
  route = find_route(*this);
  checkpoint.pass(terms.entries());
  conflicts = find_conflict_graph(*this);
  is_linear = !rows.empty() && !sorted.empty() && model.nonzeros() == 0 && products.empty() &&
              std::ranges::count(squares, 0.0) == n && std::ranges::none_of(rows, &Limits::soft);
}

}  // namespace quboswarm
