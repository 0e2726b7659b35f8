#include "presolve/restriction.hpp"

#include "base/exact_sum.hpp"
#include "worker/parameters.hpp"

namespace quboswarm {
namespace {

/// An old variable is base + scale * the new one at `place`.
struct Substitute {
  static constexpr std::int32_t kGone = -1;
  std::int32_t place;
  double base;
  double scale;
  /// A wide variable has more than two values. It is not shifted, as its squares would cancel.
  bool wide;
};

class Restriction final : public PostsolveStep {
 public:
  Restriction(std::shared_ptr<const Model> before, std::shared_ptr<const Model> after,
              std::vector<Substitute> substitutes)
      : before_(std::move(before)),
        after_(std::move(after)),
        substitutes_(std::move(substitutes)) {}

  [[nodiscard]] Solution apply(const Solution& old) const override {
    Solution x(after_->size());
    for (std::size_t i = 0; i < old.size(); ++i) {
      const auto [place, base, scale, wide] = substitutes_[i];
      if (place == Substitute::kGone) continue;
      x[place] = (old[i] - base) / scale;
      if (!after_->domains()[place].continuous) x[place] = std::round(x[place]);
    }
    return after_->domains().clamp(std::move(x));
  }

  [[nodiscard]] Solution undo(const Solution& x) const override {
    Solution old;
    old.reserve(substitutes_.size());
    for (const auto [place, base, scale, wide] : substitutes_) {
      old.push_back(place == Substitute::kGone ? base : base + scale * x[place]);
    }
    // The end of a grid may have been rounded past its bound.
    return before_->domains().any_continuous() ? before_->domains().clamp(std::move(old)) : old;
  }

 private:
  std::shared_ptr<const Model> before_;
  std::shared_ptr<const Model> after_;
  std::vector<Substitute> substitutes_;
};

/// Fills in `linear`, and returns the matrix with the new offset. Sums are exact, so that a term's
/// sign is right however much cancels.
Model substitute_objective(const Model& model, const std::vector<Substitute>& substitutes,
                           std::vector<double>& linear, Checkpoint& checkpoint) {
  // An edge of a cut is x + y - 2 x y.
  const bool cut = model.form() == Form::cut;
  const double factor = cut ? -2 : 1;
  auto couplings = Matrix<double>::empty(model.nonzeros());
  std::vector<double> squares;
  ExactSum offset;
  offset.add(model.offset());
  for (std::int32_t i = 0; i < model.size(); ++i) {
    checkpoint.pass(model.couplings().stored(i).size());
    const Substitute& own = substitutes[i];
    const bool stays = own.place != Substitute::kGone;
    const double square = model.square(i);
    ExactSum slope;
    slope.add(model.linear()[i]);
    slope.add(2 * square, own.base);
    offset.add(model.linear()[i], own.base);
    offset.add(square, own.base, own.base);
    model.couplings().for_row(i, [&](std::int32_t j, double value) {
      if (value == 0) return;
      const Substitute& other = substitutes[j];
      if (cut) {
        slope.add(value);
        offset.add(value, own.base);
      }
      if (other.base != 0) slope.add(factor * value, other.base);
      if (j < i && other.base != 0) offset.add(factor * value, other.base, own.base);
      if (stays && other.place != Substitute::kGone) {
        couplings.add(other.place, factor * value * (own.scale * other.scale));
      }
    });
    if (!stays) continue;
    couplings.end_row();
    squares.push_back(square * own.scale * own.scale);
    linear.push_back(slope.value() * own.scale);
  }
  return {
      Form::binary, std::move(couplings), std::move(squares), {offset.value(), model.sense() < 0}};
}

Products substitute_products(const Products& old, const std::vector<Substitute>& substitutes,
                             Checkpoint& checkpoint) {
  Products products;
  for (const Product& product : old) {
    checkpoint.pass(product.factors.size());
    ExactSum weight;
    weight.add(product.weight);
    std::vector<Factor> factors;
    for (const Factor& factor : product.factors) {
      const auto [place, base, scale, wide] = substitutes[factor.index];
      if (place == Substitute::kGone) {
        factor.multiply(weight, base);
      } else if (wide) {
        if (scale != 1) weight.scale(std::pow(scale, factor.power));
        factors.push_back({place, factor.power});
      } else {
        factors.push_back({place, 1, factor.at(base), factor.at(base + scale) - factor.at(base)});
      }
    }
    // The weight is kept in exact parts, so that nothing is lost where it cancels another's.
    for (const double part : weight.parts()) products.push_back({part, factors});
  }
  return products;
}

Rows substitute_rows(const Rows& old, const std::vector<Substitute>& substitutes,
                     const std::vector<Bounds>& bounds, Checkpoint& checkpoint) {
  Rows rows;
  std::vector<Term> terms;
  for (std::int32_t row = 0; row < old.size(); ++row) {
    checkpoint.pass(old.terms[row].size());
    terms.clear();
    double constant = 0;
    double least = 0;
    double most = 0;
    double step = 0;
    for (const auto [i, value] : old.terms[row]) {
      const auto [place, base, scale, wide] = substitutes[i];
      constant += value * base;
      if (wide && scale != 1) step = std::max(step, std::abs(value * scale));
      least += value * (value > 0 ? bounds[i].lower : bounds[i].upper);
      most += value * (value > 0 ? bounds[i].upper : bounds[i].lower);
      if (place != Substitute::kGone) terms.push_back({place, value * scale});
    }
    for (const Product& product : old.products(row)) {
      least += product.over(bounds).least;
      most += product.over(bounds).most;
    }
    Limits limits = old.limits[row];
    if (limits.excess(least - limits.margin) + limits.excess(most + limits.margin) == 0) continue;
    // A grid can meet an equality only to within a step.
    if (limits.lower == limits.upper && !limits.soft()) {
      limits.lower -= step / 2;
      limits.upper += step / 2;
    }
    limits.lower -= constant;
    limits.upper -= constant;
    rows.add(terms, limits, substitute_products(old.products(row), substitutes, checkpoint));
  }
  return rows;
}

/// A continuous variable with a step becomes that many times an integer. `steps` may be empty.
Presolved substitute(Presolved problem, const std::vector<Bounds>& bounds,
                     const std::vector<double>& steps, Checkpoint& checkpoint) {
  std::vector<Substitute> substitutes;
  Extras extras;
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    const Bounds& each = bounds[i];
    const double span = each.upper - each.lower;
    const bool is_gridded = each.continuous && !steps.empty();
    const double step = is_gridded ? steps[i] : 1;
    const auto place = static_cast<std::int32_t>(extras.bounds.size());
    const bool wide = span > 0 && !each.spin && (span > step || (each.continuous && !is_gridded));
    substitutes.push_back(
        {span == 0 ? Substitute::kGone : place, wide ? 0 : each.lower, wide ? step : span, wide});
    const Bounds own = is_gridded ? Bounds{each.lower / step, each.upper / step} : each;
    if (span > 0) extras.bounds.push_back(wide ? own : Bounds());
  }
  const bool is_open = std::ranges::any_of(extras.bounds, is_unbounded);
  const std::shared_ptr<const Model> before = problem.model;
  extras.rows = substitute_rows(before->rows(), substitutes, bounds, checkpoint);
  extras.products = substitute_products(before->products(), substitutes, checkpoint);
  Model objective = substitute_objective(*before, substitutes, extras.linear, checkpoint);
  const auto after =
      std::make_shared<const Model>(std::move(objective), std::move(extras), checkpoint);
  problem.advance(after, std::make_shared<Restriction>(before, after, std::move(substitutes)));
  // The new model may imply bounds that the old did not, which can fix a variable or make it a bit.
  if (is_open && after->domains().finite())
    return substitute(std::move(problem), after->domains().all(), {}, checkpoint);
  return problem;
}

}  // namespace

Presolved restrict_to(Presolved problem, const std::vector<Bounds>& bounds,
                      Checkpoint& checkpoint) {
  return substitute(std::move(problem), bounds, {}, checkpoint);
}

Presolved discretise(Presolved problem, std::vector<Bounds> bounds, Checkpoint& checkpoint) {
  const Rows& rows = problem.model->rows();
  const TermLists columns = rows.variables().transposed(problem.model->size());
  std::vector<double> steps(bounds.size());
  for (std::int32_t i = 0; i < std::ssize(bounds); ++i) {
    Bounds& own = bounds[i];
    checkpoint.pass(columns[i].size());
    steps[i] = own.upper - own.lower;
    // A variable in no row is mostly at a bound, and one among integers at an integer.
    if (!own.continuous || columns[i].empty() || steps[i] == 0) continue;
    const bool is_among_integers =
        steps[i] >= 1 && std::ranges::all_of(columns[i], [&](const Term& entry) {
          const Limits& limits = rows.limits[entry.index];
          return std::abs(entry.value) == 1 && is_integral(limits.lower) &&
                 is_integral(limits.upper);
        });
    const double reach = std::max(-own.lower, own.upper);
    const double fine = std::max(steps[i] / parameters.grid_steps, 0x1p-40 * reach);
    steps[i] = is_among_integers && reach < 0x1p40 ? 1 : std::exp2(std::floor(std::log2(fine)));
    own.lower = steps[i] * std::ceil(own.lower / steps[i]);
    own.upper = std::max(steps[i] * std::floor(own.upper / steps[i]), own.lower);
  }
  problem.is_relaxed = true;
  return substitute(std::move(problem), bounds, steps, checkpoint);
}

}  // namespace quboswarm
