#include "prepare/row_view.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "base/portable.hpp"

namespace quboswarm {
namespace {

/// A vector pass beats scattered updates from this density on.
constexpr std::int64_t kDenseOneIn = 5;

/// For each variable of these products, the size of its slope among random values of the others.
std::vector<Term> typical_slopes(const Products& products, const Domains& domains) {
  std::map<std::int32_t, double> sizes;
  for (const Product& product : products) {
    const double size = product.over(domains).size();
    for (const Factor& factor : product.factors) {
      const double slope = size / domains.reach(factor.index);
      sizes[factor.index] = std::hypot(sizes[factor.index], slope);
    }
  }
  std::vector<Term> slopes;
  slopes.reserve(sizes.size());
  for (const auto& [i, slope] : sizes) slopes.push_back({i, slope});
  return slopes;
}

/// For each variable, the size of its slope in the middle of the bounds.
std::vector<double> slopes(const RowView& view) {
  std::vector<double> sizes(view.n);
  for (std::int32_t i = 0; i < view.n; ++i) {
    double slope = view.linear[i];
    double spread = 0;
    view.couplings.for_row(i, [&](std::int32_t j, double value) {
      slope += value * (view.lower[j] + view.upper[j]) / 8;
      spread = std::max(spread, std::abs(value));
    });
    sizes[i] = std::abs(slope) + spread + std::abs(view.squares[i]);
  }
  const Model& model = *view.problem.model;
  for (const auto [i, slope] : typical_slopes(model.products(), model.domains())) sizes[i] += slope;
  return sizes;
}

RowView::Row describe(const RowView& view, std::span<const Term> terms, const Limits& limits,
                      const std::vector<double>& slopes) {
  RowView::Row row{limits};
  double least = std::numeric_limits<double>::infinity();
  double sizes = 0;
  double worth = 0;
  for (const auto [i, value] : terms) {
    row.reach = std::max(row.reach, std::abs(value) * (view.upper[i] - view.lower[i]));
    least = std::min(least, std::abs(value));
    sizes += std::abs(value);
    worth += slopes[i];
  }
  row.price = std::max(worth, view.typical_gain * static_cast<double>(terms.size()) / 16) / sizes;
  // No more than the user's row allows at that limit.
  const auto tolerance = [&](double limit) {
    return std::isinf(limit)
               ? 0
               : std::min(limits.margin, Limits{0, 0}.tolerance(std::max(std::abs(limit), least)));
  };
  row.lower -= tolerance(row.lower);
  row.upper += tolerance(row.upper);
  return row;
}

void stretch_if_dense(RowView::Row& row, std::span<const Term> terms) {
  constexpr std::int32_t kLine = kLineBytes / sizeof(double);
  const std::int32_t first = terms.front().index / kLine * kLine;
  const std::int32_t length = round_up(terms.back().index + 1, kLine) - first;
  if (std::ssize(terms) >= kLine && kDenseOneIn * std::ssize(terms) >= length) {
    row.first = first;
    row.stretch.assign(length, 0.0);
    for (const auto [i, value] : terms) row.stretch[i - first] = value;
  }
}

/// Whether a soft row has the terms of a hard one, which allows it less than one of those terms.
bool lies_within(std::span<const Term> terms, const Limits& limits,
                 std::span<const Term> outer_terms, const RowView::Row& outer) {
  const auto same = [](Term a, Term b) { return a.index == b.index && a.value == b.value; };
  return limits.soft() && !outer.soft() && !outer.inner &&
         outer.upper - outer.lower < outer.reach && std::ranges::equal(terms, outer_terms, same);
}

void add_rows(RowView& view, const std::vector<double>& slopes, Checkpoint& checkpoint) {
  const Model& model = *view.problem.model;
  std::vector<ProductTable::Source> sources{{ProductTable::kCost, model.products()}};
  for (Product& product : sources[0].products) product.weight *= model.sense();
  for (std::int32_t row = 0; row < model.rows().size(); ++row) {
    const auto own = model.rows().terms[row];
    checkpoint.pass(model.rows().length(row));
    const Limits& limits = model.rows().limits[row];
    if (model.rows().bent.contains(row)) {
      Products all = model.rows().products(row);
      for (const auto [i, value] : own) all.push_back({value, {{i}}});
      const std::vector<Term> typical = typical_slopes(all, model.domains());
      RowView::Row& bent = view.rows.emplace_back(describe(view, typical, limits, slopes));
      for (const Term& term : typical) bent.bent_by.push_back(term.index);
      sources.push_back({view.terms.size(), std::move(all)});
      view.terms.add({});
    } else if (own.empty()) {
      view.constant += limits.soft_cost(limits.excess(0));
    } else if (!view.rows.empty() &&
               lies_within(own, limits, view.terms[view.terms.size() - 1], view.rows.back())) {
      view.rows.back().inner = limits;
    } else {
      stretch_if_dense(view.rows.emplace_back(describe(view, own, limits, slopes)), own);
      view.terms.add(own);
    }
  }
  view.columns = view.terms.transposed(view.n);
  if (model.has_products()) {
    view.products =
        ProductTable(view.n, static_cast<std::int32_t>(view.stride), sources, checkpoint);
  }
}

}  // namespace

RowView::RowView(Derived derived, Checkpoint& checkpoint)
    : problem(std::move(derived)),
      n(problem.model->size()),
      stride(round_up(n, kBlock)),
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

  std::vector<double> sizes = slopes(*this);
  std::vector<double> sorted = sizes;
  std::erase(sorted, 0.0);
  std::ranges::nth_element(sorted, sorted.begin() + std::ssize(sorted) / 2);
  if (!sorted.empty()) typical_gain = sorted[sorted.size() / 2];
  precision = model.rounding() > 0 ? 1e-11 * typical_gain : 0;

  add_rows(*this, sizes, checkpoint);
  groups = find_groups(*this);
  route = find_route(*this);
  conflicts = find_conflicts(*this);
  is_linear = !rows.empty() && !sorted.empty() && model.nonzeros() == 0 && products.empty() &&
              std::ranges::count(squares, 0.0) == n && std::ranges::none_of(rows, &Limits::soft);
}

std::vector<double> RowView::enter(const Scored& solution) const {
  const Values values = problem.model->domains().decode(problem.way.there(solution.x));
  return {values.begin(), values.end()};
}

Scored RowView::restore(const std::vector<double>& x) const {
  return problem.restore(problem.model->domains().encode(Values(x.begin(), x.end())));
}

}  // namespace quboswarm
