// Removes the slack variables of an equality, which becomes a range. They may be bits of weight 1,
// 2, 4, ... or integers, and may cost in proportion to their weights. A single integer with a
// squared cost is removed too, and leaves a soft constraint. One encoding of each amount is kept.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <ranges>

#include "presolve/reductions.hpp"
#include "presolve/restriction.hpp"

namespace quboswarm {
namespace {

struct Slack {
  std::int32_t row = 0;
  /// These ascend in weight, and can sum to every multiple of the first from `least` to `most`.
  std::vector<Term> terms;
  double least = 0;
  double most = 0;
  /// These are the objective's coefficients of the slack's sum, and of its square.
  double rate = 0;
  double square = 0;
};

/// Returns the bound at which a term adds least to its row.
double idle(const Term& term, const Domains& domains) {
  return term.value > 0 ? domains[term.index].lower : domains[term.index].upper;
}

/// Sets the slack, which is idle in `x`, to what its row needs.
class Absorption final : public PostsolveStep {
 public:
  Absorption(std::shared_ptr<const Model> model, std::vector<Slack> slacks)
      : model_(std::move(model)), slacks_(std::move(slacks)) {}

  [[nodiscard]] Solution apply(const Solution& x) const override { return x; }

  [[nodiscard]] Solution undo(const Solution& x) const override {
    const Domains& domains = model_->domains();
    Solution values = x;
    for (const Slack& slack : slacks_) {
      double need = model_->rows().limits[slack.row].upper;
      for (const auto [i, value] : model_->rows().terms[slack.row]) {
        need -= value * values[i];
      }
      for (const Product& product : model_->rows().products(slack.row)) need -= product.at(values);
      for (const auto [i, value] : std::views::reverse(slack.terms)) {
        const double steps = std::clamp(std::floor(need / std::abs(value)), 0.0,
                                        domains[i].upper - domains[i].lower);
        values[i] += value > 0 ? steps : -steps;
        need -= steps * std::abs(value);
      }
    }
    return values;
  }

 private:
  std::shared_ptr<const Model> model_;
  std::vector<Slack> slacks_;
};

/// Returns the GCD of a row's coefficients and limit, or 0 unless it is an integral equality.
std::int64_t unit_of(const Rows& rows, std::int32_t row) {
  const Limits& limits = rows.limits[row];
  if (limits.soft() || limits.lower != limits.upper || !limits.integral || limits.margin > 0)
    return 0;
  auto unit = static_cast<std::int64_t>(limits.upper);
  for (const Term& term : rows.terms[row]) {
    unit = std::gcd(unit, static_cast<std::int64_t>(term.value));
  }
  for (const Product& product : rows.products(row)) {
    unit = std::gcd(unit, static_cast<std::int64_t>(product.weight));
  }
  return unit;
}

/// Finds a residual: an integer that the row defines, and whose square has a cost.
Slack find_residual(const Model& model, const std::vector<bool>& is_loner, std::int32_t row,
                    std::int64_t unit) {
  for (const Term& term : model.rows().terms[row]) {
    const auto [i, value] = term;
    if (!is_loner[i] || std::abs(value) != static_cast<double>(unit) ||
        model.sense() * model.square(i) <= 0)
      continue;
    const Range range = Factor{i}.over(model.domains()[i]).times(value);
    return {row,
            {term},
            range.least,
            range.most,
            model.linear()[i] / value,
            model.square(i) / (value * value)};
  }
  return {};
}

/// Returns the widest slack of a row, which has no terms if there is none.
Slack find_slack(const Model& model, const std::vector<bool>& is_loner, std::int32_t row) {
  const Limits& limits = model.rows().limits[row];
  const auto terms = model.rows().terms[row];
  const std::int64_t unit = unit_of(model.rows(), row);
  if (unit == 0) return {};
  std::map<double, std::vector<Term>> by_rate;
  for (const Term& term : terms) {
    if (is_loner[term.index] && model.square(term.index) == 0)
      by_rate[model.linear()[term.index] / term.value].push_back(term);
  }
  const bool counts =
      !model.rows().nonlinear.contains(row) &&
      std::ranges::all_of(terms, [&](Term term) { return term.value == terms[0].value; });
  Slack widest;
  for (auto& [rate, candidates] : by_rate) {
    std::ranges::stable_sort(candidates, {}, [](const Term& term) { return std::abs(term.value); });
    Slack slack{.row = row, .terms = {}, .rate = rate};
    for (const Term& term : candidates) {
      if (std::abs(term.value) > slack.most - slack.least + static_cast<double>(unit)) break;
      const Bounds& bounds = model.domains()[term.index];
      slack.least += term.value * idle(term, model.domains());
      slack.most += term.value * (bounds.lower + bounds.upper - idle(term, model.domains()));
      slack.terms.push_back(term);
    }
    // A row of unit steps may be a group that other moves preserve. As "at most one" it still is.
    const bool stepped =
        slack.most - slack.least > static_cast<double>(unit * std::ssize(slack.terms));
    const bool eases = rate == 0 && (!counts || limits.upper == static_cast<double>(unit));
    // A group that stands alone is no trouble to search, and does not repay a copy of the model.
    if (counts && slack.terms.size() == terms.size()) continue;
    if ((stepped || eases) && slack.most - slack.least > widest.most - widest.least)
      widest = std::move(slack);
  }
  return widest.terms.empty() ? find_residual(model, is_loner, row, unit) : widest;
}

/// Marks the variables that are in one row, and in no product with another.
std::vector<bool> find_loners(const Model& model) {
  const TermLists columns = model.rows().variables().transposed(model.size());
  const std::vector<bool> is_multiplied = model.multiplied();
  std::vector<bool> is_loner(model.size());
  for (std::int32_t i = 0; i < model.size(); ++i)
    is_loner[i] = columns[i].size() == 1 && !is_multiplied[i];
  return is_loner;
}

/// Returns a model with the same variables, in which the slack is in no row and costs nothing.
Model without(const Model& model, const std::vector<Slack>& slacks, Checkpoint& checkpoint) {
  Extras extras{
      .linear = model.linear(), .bounds = model.domains().all(), .products = model.products()};
  std::vector<double> squares = model.squares();
  squares.resize(model.size());
  double offset = model.offset();
  auto next = slacks.begin();
  for (std::int32_t row = 0; row < model.rows().size(); ++row) {
    checkpoint.pass(model.rows().terms[row].size());
    std::vector<Term> terms(model.rows().terms[row].begin(), model.rows().terms[row].end());
    const Products& products = model.rows().products(row);
    Limits limits = model.rows().limits[row];
    if (next == slacks.end() || next->row != row) {
      extras.rows.add(terms, limits, products);
      continue;
    }
    const Slack& slack = *next++;
    const double total = limits.upper;
    offset += slack.rate * total;
    for (const auto [i, value] : terms) extras.linear[i] -= slack.rate * value;
    for (const auto& [weight, factors] : products) {
      if (slack.rate != 0) extras.products.push_back({-slack.rate * weight, factors});
    }
    for (const Term& term : slack.terms) {
      extras.linear[term.index] = squares[term.index] = 0;
      terms.erase(std::ranges::lower_bound(terms, term.index, {}, &Term::index));
    }
    limits.lower -= slack.most;
    limits.upper -= slack.least;
    extras.rows.add(terms, limits, products);
    if (slack.square != 0) {
      extras.rows.add(terms, {total, total, model.sense() * slack.square, true}, products);
    }
  }
  return {Model(Form::binary, model.couplings(), std::move(squares), {offset, model.sense() < 0}),
          std::move(extras), checkpoint};
}

}  // namespace

Presolved absorb_slack(Presolved problem, Checkpoint& checkpoint) {
  const std::shared_ptr<const Model> model = problem.model;
  if (model->rows().size() == 0) return problem;
  const std::vector<bool> is_loner = find_loners(*model);
  std::vector<Slack> slacks;
  std::vector<Bounds> bounds = model->domains().all();
  for (std::int32_t row = 0; row < model->rows().size(); ++row) {
    checkpoint.pass(model->rows().terms[row].size());
    Slack slack = find_slack(*model, is_loner, row);
    for (const Term& term : slack.terms) {
      bounds[term.index].lower = bounds[term.index].upper = idle(term, model->domains());
    }
    if (!slack.terms.empty()) slacks.push_back(std::move(slack));
  }
  if (slacks.empty()) return problem;
  const auto loosened = std::make_shared<const Model>(without(*model, slacks, checkpoint));
  problem.advance(loosened, std::make_shared<Absorption>(model, std::move(slacks)));
  return restrict_to(std::move(problem), bounds, checkpoint);
}

}  // namespace quboswarm
