// Substitutes continuous column singletons (Andersen and Andersen, 1995). A variable with a linear
// cost that is in one equality and no other row follows from it. Its cost moves to the row's other
// terms, and its bounds become the row's limits. An inequality will do if the cost makes it tight.
#include "presolve/draft.hpp"
#include "presolve/reductions.hpp"
#include "presolve/restriction.hpp"

namespace quboswarm {
namespace {

struct Singleton {
  std::int32_t row;
  Term term;
  /// The row's sum equals this.
  double limit;
};

/// The variables stay, fixed at 0, for restrict_to() to remove.
class Singletons final : public PostsolveStep {
 public:
  Singletons(std::shared_ptr<const Model> before, std::vector<Singleton> singletons)
      : before_(std::move(before)), singletons_(std::move(singletons)) {}

  [[nodiscard]] Solution apply(const Solution& old) const override {
    Solution x = old;
    for (const Singleton& each : singletons_) x[each.term.index] = 0;
    return x;
  }

  [[nodiscard]] Solution undo(const Solution& x) const override {
    Solution old = x;
    for (const auto& [row, term, limit] : singletons_) {
      old[term.index] = (limit - before_->rows().activity(row, x)) / term.value + 0.0;
    }
    return before_->domains().clamp(std::move(old));
  }

 private:
  std::shared_ptr<const Model> before_;
  std::vector<Singleton> singletons_;
};

std::vector<Singleton> find_singletons(const Model& model, Checkpoint& checkpoint) {
  const Rows& rows = model.rows();
  const TermLists columns = rows.variables().transposed(model.size());
  const std::vector<bool> is_multiplied = model.multiplied();
  std::vector<Singleton> singletons;
  for (std::int32_t row = 0; row < rows.size(); ++row) {
    checkpoint.pass(rows.terms[row].size());
    const Limits& limits = rows.limits[row];
    // A small coefficient would magnify the rounding of the others.
    const double least = 1e-6 * heaviest_of(rows.terms[row]);
    for (const auto [i, value] : rows.terms[row]) {
      const Bounds& own = model.domains()[i];
      if (limits.soft() || !own.continuous || columns[i].size() > 1 || std::abs(value) < least ||
          is_multiplied[i] || model.square(i) != 0) {
        continue;
      }
      const double cost = model.sense() * model.linear()[i];
      const double limit = cost * value > 0 ? limits.lower : limits.upper;
      const bool is_pushed = cost != 0 && std::isfinite(limit) &&
                             std::isinf(cost > 0 ? own.lower : own.upper) &&
                             std::isinf(limits.upper - limits.lower);
      if (limits.lower != limits.upper && !is_pushed) continue;
      singletons.push_back({row, {i, value}, limit});
      break;
    }
  }
  return singletons;
}

}  // namespace

Presolved substitute_singletons(Presolved problem, Checkpoint& checkpoint) {
  const std::shared_ptr<const Model> before = problem.model;
  std::vector<Singleton> singletons = find_singletons(*before, checkpoint);
  if (singletons.empty()) return problem;
  Draft draft(*before);
  const Rows& rows = before->rows();
  auto next = singletons.begin();
  for (std::int32_t row = 0; row < rows.size(); ++row) {
    Limits limits = rows.limits[row];
    if (next != singletons.end() && next->row == row) {
      const auto [i, value] = next->term;
      const double price = draft.linear[i] / value;
      draft.offset += price * next->limit;
      for (const auto [j, own] : rows.terms[row]) {
        // Costs that cancel must leave no rounding, which an unbounded variable would magnify.
        const double left = draft.linear[j] - price * own;
        draft.linear[j] = std::abs(left) < 1e-15 * std::abs(draft.linear[j]) ? 0 : left;
      }
      for (const Product& each : rows.products(row))
        draft.products.push_back({-price * each.weight, each.factors});
      const Range own = Range{draft.bounds[i].lower, draft.bounds[i].upper}.times(value);
      limits.lower = next->limit - own.most;
      limits.upper = next->limit - own.least;
      draft.bounds[i].lower = draft.bounds[i].upper = 0;
      ++next;
    }
    draft.rows.add(rows.terms[row], limits, rows.products(row));
  }
  problem.advance(draft.finish(checkpoint),
                  std::make_shared<Singletons>(before, std::move(singletons)));
  const std::vector<Bounds> bounds = problem.model->domains().all();
  return restrict_to(std::move(problem), bounds, checkpoint);
}

}  // namespace quboswarm
