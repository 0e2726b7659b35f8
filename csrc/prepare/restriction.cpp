#include "prepare/restriction.hpp"

#include <algorithm>
#include <cmath>

#include "base/exact_sum.hpp"

namespace quboswarm {
namespace {

/// An old variable is base + scale * the new one at `place`.
struct Substitute {
  static constexpr std::int32_t kGone = -1;
  std::int32_t place;
  double base;
  double scale;
  /// Whether it has more than two values. It is then not shifted, as its squares would cancel.
  bool wide;
};

class Restriction final : public Step {
 public:
  Restriction(std::shared_ptr<const Model> before, std::shared_ptr<const Model> after,
              std::vector<Substitute> substitutes)
      : before_(std::move(before)),
        after_(std::move(after)),
        substitutes_(std::move(substitutes)) {}

  [[nodiscard]] Bits apply(const Bits& x) const override {
    const Values old = before_->domains().decode(x);
    Values values(after_->size());
    for (std::size_t i = 0; i < old.size(); ++i) {
      const auto [place, base, scale, wide] = substitutes_[i];
      if (place == Substitute::kGone) continue;
      values[place] = static_cast<std::int64_t>((static_cast<double>(old[i]) - base) / scale);
    }
    return after_->domains().encode(values);
  }

  [[nodiscard]] Bits undo(const Bits& x) const override {
    const Values values = after_->domains().decode(x);
    Values old;
    old.reserve(substitutes_.size());
    for (const auto [place, base, scale, wide] : substitutes_) {
      const auto value = static_cast<double>(place == Substitute::kGone ? 0 : values[place]);
      old.push_back(static_cast<std::int64_t>(base + scale * value));
    }
    return before_->domains().encode(old);
  }

 private:
  std::shared_ptr<const Model> before_, after_;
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
        factors.push_back({place, factor.power});
      } else {
        factors.push_back({place, 1, factor.at(base), factor.at(base + scale) - factor.at(base)});
      }
    }
    // In parts, which lose nothing where they cancel with another product's.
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
    for (const auto [i, value] : old.terms[row]) {
      const auto [place, base, scale, wide] = substitutes[i];
      constant += value * base;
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
    limits.lower -= constant;
    limits.upper -= constant;
    rows.add(terms, limits, substitute_products(old.products(row), substitutes, checkpoint));
  }
  return rows;
}

}  // namespace

Derived restrict_to(Derived problem, const std::vector<Bounds>& bounds, Checkpoint& checkpoint) {
  std::vector<Substitute> substitutes;
  Extras extras;
  for (const Bounds& each : bounds) {
    const double span = each.upper - each.lower;
    const auto place = static_cast<std::int32_t>(extras.bounds.size());
    const bool wide = span > 1 && !each.spin;
    substitutes.push_back(
        {span == 0 ? Substitute::kGone : place, wide ? 0 : each.lower, wide ? 1 : span, wide});
    if (span > 0) extras.bounds.push_back(wide ? each : Bounds());
  }
  const std::shared_ptr<const Model> before = problem.model;
  extras.rows = substitute_rows(before->rows(), substitutes, bounds, checkpoint);
  extras.products = substitute_products(before->products(), substitutes, checkpoint);
  Model objective = substitute_objective(*before, substitutes, extras.linear, checkpoint);
  const auto after = std::make_shared<const Model>(std::move(objective), std::move(extras));
  problem.advance(after, std::make_shared<Restriction>(before, after, std::move(substitutes)));
  return problem;
}

}  // namespace quboswarm
