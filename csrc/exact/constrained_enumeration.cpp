// Branch and bound that sets one variable after another, for a small problem with constraints,
// integers or products. It finds the k best solutions, or the least violating ones.
#include <algorithm>
#include <cmath>

#include "exact/tree_search.hpp"

namespace quboswarm {
namespace {

Work node_work_of(const Model& model) {
  const auto factors =
      static_cast<double>(count_factors(model.products()) + model.rows().entries());
  return 30 + 4.0 * (model.size() + model.rows().size()) + 10 * factors / std::max(model.size(), 1);
}

class ConstrainedEnumeration final : public TreeSearch {
 public:
  /// With no products it ends so soon that it needs no help from the heuristics.
  ConstrainedEnumeration(const StageSetup& setup, const Model& model)
      : TreeSearch(setup, node_work_of(model), model.has_products() ? kFirstSlice : kNoEnd, kNoEnd),
        n_(model_.size()),
        columns_(model_.rows().terms.transposed(n_)),
        x_(n_),
        tried_(n_),
        levels_(n_ + 1, Level{std::vector<double>(n_), {}, {}}),
        pairs_(n_ + 1),
        ending_(n_) {
    Level& root = levels_[0];
    root.least.resize(model_.rows().size());
    root.most.resize(model_.rows().size());
    root.cost = model_.sense() * model_.offset();
    add_products(kCost, model_.products());
    for (const auto& [row, products] : model_.rows().nonlinear) add_products(row, products);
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

 private:
  /// This is what is known once the variables before some depth are set.
  struct Level {
    std::vector<double> field;
    /// These bound each constraint's activity.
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

  /// Returns a score that no solution under this level beats.
  [[nodiscard]] Score bound(std::int32_t depth) const {
    const Level& level = levels_[depth];
    Score least{0, level.cost + pairs_[depth] - rounding_};
    for (std::int32_t i = depth; i < n_; ++i) {
      const Bounds& own = model_.domains()[i];
      least.cost += std::min(level.field[i] * own.lower, level.field[i] * own.upper);
    }
    for (std::int32_t row = 0; row < model_.rows().size(); ++row) {
      model_.rows().limits[row].add_least(least, {level.least[row], level.most[row]});
    }
    return least;
  }

  void set(std::int32_t i, double value) {
    const Bounds& own = model_.domains()[i];
    Level& next = levels_[i + 1] = levels_[i];
    x_[i] = value;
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

  bool visit_node() override {
    const bool is_open = bound(depth_) < cutoff_;
    if (is_open && depth_ == n_) offer(x_);
    if (is_open && depth_ < n_) {
      tried_[depth_] = 0;
    } else if (!backtrack()) {
      return false;
    }
    const Bounds& own = model_.domains()[depth_];
    const bool upward = levels_[depth_].field[depth_] >= 0;
    set(depth_, upward ? own.lower + tried_[depth_] : own.upper - tried_[depth_]);
    ++depth_;
    return true;
  }

  /// Returns to the last variable that has a value left, if there is one.
  bool backtrack() {
    while (--depth_ >= 0) {
      const Bounds& own = model_.domains()[depth_];
      if (++tried_[depth_] <= own.upper - own.lower) return true;
    }
    return false;
  }

  std::int32_t n_;
  TermLists columns_;
  Solution x_;
  /// The variables before this depth are set, and each has tried this many values before.
  std::int32_t depth_ = 0;
  std::vector<double> tried_;
  std::vector<Level> levels_;
  /// The quadratic terms among the variables from each depth on cost at least this.
  std::vector<double> pairs_;
  std::vector<std::vector<Ending>> ending_;
};

}  // namespace

std::unique_ptr<Stage> make_constrained_enumeration(const StageSetup& setup) {
  const Model& model = *setup.problem.model;
  if (setup.context.model.is_qubo() || !is_enumerable(model)) return nullptr;
  return std::make_unique<ConstrainedEnumeration>(setup, model);
}

}  // namespace quboswarm
