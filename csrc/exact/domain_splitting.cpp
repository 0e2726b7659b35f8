// Branch and bound that halves a domain, and bounds each box by interval arithmetic (Moore, 1966).
// An equality such as p q = N leaves few boxes, where local search finds no slope.
#include <algorithm>
#include <cmath>

#include "exact/tree_search.hpp"

namespace quboswarm {
namespace {

class DomainSplitting final : public TreeSearch {
 public:
  using TreeSearch::TreeSearch;

 private:
  /// This is the box after the first `depth` splits of the trail, with one domain narrowed.
  struct Node {
    Score least;
    std::size_t depth;
    std::int32_t variable;
    Bounds domain;
  };

  bool visit_node() override {
    const Node node = open_.back();
    open_.pop_back();
    if (node.least < cutoff_) {
      for (; trail_.size() > node.depth; trail_.pop_back())
        box_[trail_.back().first] = trail_.back().second;
      trail_.emplace_back(node.variable, std::exchange(box_[node.variable], node.domain));
      branch();
    }
    return !open_.empty();
  }

  void branch() {
    const std::int32_t i = branching_variable();
    const Bounds both = box_[i];
    if (both.lower == both.upper) {
      Solution x(box_.size());
      std::ranges::transform(box_, x.begin(), &Bounds::lower);
      return offer(x);
    }
    const double middle =
        std::min(both.lower + std::floor((both.upper - both.lower) / 2), both.upper - 1);
    for (const Bounds half : {Bounds{middle + 1, both.upper}, Bounds{both.lower, middle}}) {
      box_[i] = half;
      open_.push_back({bound(), trail_.size(), i, half});
    }
    box_[i] = both;
    // The half with the better bound is visited first.
    Node& upper = open_[open_.size() - 2];
    if (upper.least < open_.back().least) std::swap(upper, open_.back());
  }

  [[nodiscard]] Range range(std::int32_t i) const { return {box_[i].lower, box_[i].upper}; }

  [[nodiscard]] Range sum_of(std::int32_t row) const {
    Range sum;
    for (const auto [i, value] : model_.rows().terms[row]) sum += range(i).times(value);
    for (const Product& product : model_.rows().products(row)) sum += product.over(box_);
    return sum;
  }

  /// Returns the one that does most to leave the rows undecided, which is the rule of maximal smear
  /// (Kearfott and Novoa, 1990). If all rows are decided, it is the widest.
  std::int32_t branching_variable() {
    const Rows& rows = model_.rows();
    const auto width = [](Range own) { return own.most - own.least; };
    std::ranges::fill(smears_, 0);
    for (std::int32_t row = 0; row < rows.size(); ++row) {
      const Range sum = sum_of(row);
      const Limits& limits = rows.limits[row];
      if (width(sum) == 0 || limits.excess(sum.least) + limits.excess(sum.most) == 0) continue;
      for (const auto [i, value] : rows.terms[row]) {
        smears_[i] += std::abs(value) * width(range(i)) / width(sum);
      }
      for (const Product& product : rows.products(row)) {
        const double share = product.over(box_).size() / width(sum);
        for (const Factor& factor : product.factors) {
          const Range own = factor.over(box_[factor.index]);
          smears_[factor.index] += share * width(own) / std::max(own.size(), 1.0);
        }
      }
    }
    const auto rank = [&](std::int32_t i) { return std::pair(smears_[i], width(range(i))); };
    std::int32_t best = 0;
    for (std::int32_t i = 1; i < model_.size(); ++i) best = rank(i) > rank(best) ? i : best;
    return best;
  }

  /// Returns the least of a variable's own linear and square cost, which is at an end or near the
  /// vertex.
  [[nodiscard]] double least_own_cost(std::int32_t i) const {
    const double slope = model_.sense() * model_.linear()[i];
    const double square = model_.sense() * model_.square(i);
    const auto cost = [&](double value) {
      const double x = std::clamp(value, box_[i].lower, box_[i].upper);
      return x * (slope + square * x);
    };
    if (square <= 0) return std::min(cost(box_[i].lower), cost(box_[i].upper));
    const double vertex = std::floor(-slope / (2 * square));
    return std::min(cost(vertex), cost(vertex + 1));
  }

  /// Returns a score that no solution in the box beats.
  [[nodiscard]] Score bound() const {
    Score least{0, model_.sense() * model_.offset() - rounding_};
    for (std::int32_t i = 0; i < model_.size(); ++i) {
      least.cost += least_own_cost(i);
      model_.couplings().for_row(i, [&](std::int32_t j, double value) {
        if (j < i) least.cost += range(i).times(range(j)).times(model_.sense() * value).least;
      });
    }
    for (const Product& product : model_.products()) {
      least.cost += product.over(box_).times(model_.sense()).least;
    }
    for (std::int32_t row = 0; row < model_.rows().size(); ++row) {
      model_.rows().limits[row].add_least(least, sum_of(row));
    }
    return least;
  }

  std::vector<Bounds> box_ = model_.domains().all();
  std::vector<double> smears_ = std::vector<double>(box_.size());
  std::vector<Node> open_{{{-1, 0}, 0, 0, box_[0]}};
  /// This has the domain that each split on the way to the present box replaced.
  std::vector<std::pair<std::int32_t, Bounds>> trail_;
};

}  // namespace

std::unique_ptr<Stage> make_domain_splitting(const StageSetup& setup) {
  // With more variables or more work, a proof would stand little chance.
  constexpr std::int32_t kMostVariables = 12;
  constexpr Work kLongest = 2e9;
  const Model& model = *setup.problem.model;
  if (model.size() > kMostVariables || is_enumerable(model)) return nullptr;
  const auto entries = static_cast<double>(
      model.size() + model.nonzeros() + model.rows().entries() + count_factors(model.products()));
  const Work timed = 1e9 * setup.context.options.time_limit.value_or(kNoEnd);
  // A node that is pruned costs next to nothing, and about half are.
  return std::make_unique<DomainSplitting>(setup, 15 + 8 * entries, TreeSearch::kFirstSlice,
                                           std::min({setup.budget.work / 4, timed / 4, kLongest}));
}

}  // namespace quboswarm
