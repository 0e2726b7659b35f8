#include "mixed/formulation.hpp"

#include "model/propagation.hpp"
#include "presolve/expansion.hpp"

namespace quboswarm {
namespace {

void split_columns(MixedFormulation& formulation) {
  const Rows& rows = formulation.rows;
  const auto is_real = [&](const Term& term) { return formulation.bounds[term.index].continuous; };
  for (std::int32_t row = 0; row < rows.size(); ++row) {
    const auto terms = rows.terms[row];
    const bool has_one =
        std::ranges::count_if(terms, is_real) == 1 && !rows.nonlinear.contains(row);
    formulation.bounded.push_back(has_one ? std::ranges::find_if(terms, is_real)->index
                                          : MixedFormulation::kNone);
  }
  std::vector<Term> own;
  std::vector<Term> shared;
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    own.clear();
    shared.clear();
    for (const Term& entry : formulation.columns[i]) {
      if (formulation.bounds[i].continuous)
        (formulation.bounded[entry.index] == i ? own : shared).push_back(entry);
    }
    formulation.variable_bounds.add(own);
    formulation.shared_columns.add(shared);
  }
}

double size_over(const Product& product, const std::vector<double>& ranges) {
  double size = std::abs(product.weight);
  for (const Factor& factor : product.factors) size *= std::pow(ranges[factor.index], factor.power);
  return size;
}

void estimate_curvatures(MixedFormulation& formulation, Checkpoint& checkpoint) {
  const Model& model = formulation.model;
  const std::vector<double>& ranges = formulation.ranges;
  std::vector<double> costs(formulation.n);
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    checkpoint.pass(model.couplings().stored(i).size());
    double slope = std::max(std::abs(model.linear()[i]), 2 * std::abs(model.square(i)) * ranges[i]);
    model.couplings().for_row(i, [&](std::int32_t j, double value) {
      slope = std::max(slope, std::abs(value) * ranges[j]);
    });
    costs[i] = slope * ranges[i];
  }
  for (const Product& product : model.products()) {
    const double size = size_over(product, ranges);
    for (const Factor& factor : product.factors)
      costs[factor.index] = std::max(costs[factor.index], size);
  }
  std::vector<double> sorted = costs;
  std::erase(sorted, 0.0);
  std::ranges::sort(sorted);
  if (!sorted.empty()) formulation.typical_cost = sorted[sorted.size() / 2];
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    const double cost = std::max(costs[i], formulation.typical_cost / (costs[i] > 0 ? 1e3 : 1));
    formulation.curvatures.push_back(cost / (ranges[i] * ranges[i]));
  }
}

void estimate_stiffnesses(MixedFormulation& formulation) {
  for (std::int32_t row = 0; row < formulation.rows.size(); ++row) {
    // An integer counts only in a row that has nothing else to give way.
    std::array<double, 2> softest{};
    const auto count = [&](std::int32_t i, double slope) {
      double& own = softest[formulation.bounds[i].continuous];
      own = std::max(own, slope * slope / formulation.curvatures[i]);
    };
    for (const auto [i, value] : formulation.rows.terms[row]) count(i, value);
    for (const Product& product : formulation.rows.products(row)) {
      const double size = size_over(product, formulation.ranges);
      for (const Factor& factor : product.factors)
        count(factor.index, size / formulation.ranges[factor.index]);
    }
    formulation.stiffnesses.push_back(1 / (softest[1] > 0   ? softest[1]
                                           : softest[0] > 0 ? softest[0]
                                                            : 1));
  }
}

}  // namespace

std::vector<Bounds> propagated_bounds(const Model& model, Checkpoint& checkpoint) {
  std::vector<Bounds> bounds = model.domains().all();
  // On an infeasible model, bounds can chase each other out to where sums lose their exactness.
  const auto is_far = [](const Bounds& own) { return std::max(own.lower, -own.upper) > 0x1p40; };
  const auto were_far = std::ranges::count_if(bounds, is_far);
  const bool is_sound = propagate(model.rows(), bounds, checkpoint) &&
                        std::ranges::count_if(bounds, is_far) == were_far;
  return is_sound ? bounds : model.domains().all();
}

std::vector<double> typical_ranges(const Model& model, const std::vector<Bounds>& bounds) {
  // Where a bound is missing or stands for none, a row's limit or a square's vertex gives the size.
  std::vector<double> ranges(model.size());
  for (std::int32_t row = 0; row < model.rows().size(); ++row) {
    const Limits& limits = model.rows().limits[row];
    const double limit = std::min(std::abs(limits.lower), std::abs(limits.upper));
    for (const auto [i, value] : model.rows().terms[row]) {
      if (std::isfinite(limit)) ranges[i] = std::max(ranges[i], limit / std::abs(value));
    }
  }
  for (std::int32_t i = 0; i < model.size(); ++i) {
    constexpr double kWidest = 1e5;
    constexpr double kNarrowest = 1e-9;
    if (model.square(i) != 0)
      ranges[i] = std::max(ranges[i], std::abs(model.linear()[i] / model.square(i)));
    if (ranges[i] == 0) ranges[i] = 1;
    const double width = bounds[i].upper - bounds[i].lower;
    if (width <= kWidest * std::max(ranges[i], 1.0)) ranges[i] = width;
    ranges[i] =
        std::clamp(ranges[i], bounds[i].continuous ? kNarrowest : 1, 1 / (kNarrowest * kNarrowest));
  }
  return ranges;
}

MixedFormulation::MixedFormulation(Presolved derived, Checkpoint& checkpoint)
    : problem(expand_soft_rows(std::move(derived), checkpoint)),
      bounds(propagated_bounds(model, checkpoint)),
      columns(rows.terms.transposed(n)),
      ranges(typical_ranges(model, bounds)),
      pass(500 + 10.0 * (n + rows.size()) + static_cast<double>(model.nonzeros()) +
           3.0 * static_cast<double>(rows.entries() + count_factors(model.products()))) {
  for (std::int32_t i = 0; i < n; ++i) (bounds[i].continuous ? reals : integers).push_back(i);
  split_columns(*this);
  estimate_curvatures(*this, checkpoint);
  estimate_stiffnesses(*this);
}

}  // namespace quboswarm
