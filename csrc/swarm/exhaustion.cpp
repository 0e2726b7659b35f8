// A search of every solution, one variable after another. A branch is left only if its bounds pass
// the bar by more than rounding could, and what reaches a leaf is scored on the user's problem.
#include "swarm/exhaustion.hpp"

#include <algorithm>
#include <cmath>

namespace quboswarm {
namespace {

class Exhaustion {
 public:
  Exhaustion(Run& run, const Derived& problem)
      : run_(run),
        problem_(problem),
        model_(*problem.model),
        n_(model_.size()),
        columns_(model_.rows().terms.transposed(n_)),
        rounding_(run.model.rounding() + model_.rounding()),
        x_(n_),
        levels_(n_ + 1, Level{std::vector<double>(n_), {}, {}}),
        pairs_(n_ + 1),
        ending_(n_) {
    Level& root = levels_[0];
    root.least.resize(model_.rows().size());
    root.most.resize(model_.rows().size());
    root.cost = model_.sense() * model_.offset();
    add_products(kCost, model_.products());
    for (const auto& [row, products] : model_.rows().bent) add_products(row, products);
    for (std::int32_t i = n_ - 1; i >= 0; --i) {
      root.field[i] = model_.sense() * model_.linear()[i];
      const Bounds& own = model_.domains()[i];
      for (const auto [row, value] : columns_[i]) {
        root.least[row] += std::min(value * own.lower, value * own.upper);
        root.most[row] += std::max(value * own.lower, value * own.upper);
      }
      pairs_[i] = pairs_[i + 1] + least_product(square(i), own, own);
      for (std::int32_t j = i + 1; j < n_; ++j) {
        pairs_[i] += least_product(coupling(i, j), own, model_.domains()[j]);
      }
    }
  }

  /// False if stopped.
  bool search() { return branch(0); }

 private:
  /// What is known once the variables before some depth are set.
  struct Level {
    std::vector<double> field;
    /// Of each row's sum.
    std::vector<double> least, most;
    double cost = 0;
  };

  static constexpr std::int32_t kCost = -1;

  /// A product counts as its range until its last variable is set.
  struct Ending {
    const Product* product;
    std::int32_t row;
    Range range;
  };

  void add_products(std::int32_t row, const Products& products) {
    for (const Product& product : products) {
      const Range range = product.over(model_.domains()).times(row == kCost ? model_.sense() : 1);
      ending_[product.factors.back().index].push_back({&product, row, range});
      add(levels_[0], row, range);
    }
  }

  static void add(Level& level, std::int32_t row, Range range) {
    (row == kCost ? level.cost : level.least[row]) += range.least;
    if (row != kCost) level.most[row] += range.most;
  }

  static double least_product(double factor, const Bounds& a, const Bounds& b) {
    return std::min({factor * a.lower * b.lower, factor * a.lower * b.upper,
                     factor * a.upper * b.lower, factor * a.upper * b.upper});
  }
  [[nodiscard]] double square(std::int32_t i) const { return model_.sense() * model_.square(i); }
  [[nodiscard]] double coupling(std::int32_t i, std::int32_t j) const {
    return model_.sense() * model_.couplings().at(i, j);
  }

  /// No solution under this level is better.
  [[nodiscard]] Score bound(std::int32_t depth) const {
    const Level& level = levels_[depth];
    Score least{0, level.cost + pairs_[depth] - rounding_};
    for (std::int32_t i = depth; i < n_; ++i) {
      const Bounds& own = model_.domains()[i];
      least.cost += std::min(level.field[i] * own.lower, level.field[i] * own.upper);
    }
    for (std::int32_t row = 0; row < model_.rows().size(); ++row) {
      const Limits& limits = model_.rows().limits[row];
      const double apart =
          std::max(level.least[row] - limits.upper, limits.lower - level.most[row]);
      const double amount = std::max(apart - limits.margin, 0.0);
      least.violation += limits.soft() ? 0 : amount;
      least.cost += limits.soft_cost(amount);
    }
    return least;
  }

  void set(std::int32_t i, double value) {
    const Bounds& own = model_.domains()[i];
    Level& next = levels_[i + 1] = levels_[i];
    x_[i] = static_cast<std::int64_t>(value);
    next.cost += value * (next.field[i] + square(i) * value);
    if (value != 0) {
      model_.couplings().for_row(i, [&, factor = model_.sense() * value](std::int32_t j, double q) {
        next.field[j] += factor * q;
      });
    }
    for (const auto [row, a] : columns_[i]) {
      next.least[row] += a * (value - (a > 0 ? own.lower : own.upper));
      next.most[row] += a * (value - (a > 0 ? own.upper : own.lower));
    }
    for (const auto& [product, row, range] : ending_[i]) {
      const double exact = product->at(x_) * (row == kCost ? model_.sense() : 1);
      add(next, row, {exact - range.least, exact - range.most});
    }
  }

  bool branch(std::int32_t i) {  // NOLINT(misc-no-recursion): as deep as the few variables
    // An answer comes before the first look at the clock.
    constexpr std::int64_t kNodesPerCheck = 256;
    if (++nodes_ % kNodesPerCheck == 0 && run_.stop.requested()) return false;
    if (bound(i) >= bar_) return true;
    if (i == n_) {
      if (run_.best.offer(problem_.restore(model_.domains().encode(x_)))) bar_ = run_.best.bar();
      return true;
    }
    const Bounds& own = model_.domains()[i];
    const bool upward = levels_[i].field[i] >= 0;
    for (std::int64_t step = 0; step <= static_cast<std::int64_t>(own.upper - own.lower); ++step) {
      set(i,
          upward ? own.lower + static_cast<double>(step) : own.upper - static_cast<double>(step));
      if (!branch(i + 1)) return false;
    }
    return true;
  }

  Run& run_;
  const Derived& problem_;
  const Model& model_;
  std::int32_t n_;
  TermLists columns_;
  double rounding_;
  Values x_;
  std::vector<Level> levels_;
  /// The least that the squares and couplings among the variables from each depth on can cost.
  std::vector<double> pairs_;
  std::vector<std::vector<Ending>> ending_;
  Score bar_ = run_.best.bar();
  std::int64_t nodes_ = 0;
};

}  // namespace

void exhaust(Run& run, const Derived& problem) {
  if (!Exhaustion(run, problem).search()) return;
  const auto best = run.best.best();
  if (best && best->feasible()) {
    run.stop.request(Status::optimal);
  } else {
    run.infeasible = true;
  }
}

}  // namespace quboswarm
