// Enumerates a small QUBO, in milliseconds.
// Each setting of the high variables is tried against a table of the low ones. Costs are summed in
// float64, and again in 128-bit fixed point if large terms cancel in the best solution.
#include <algorithm>
#include <cmath>
#include <limits>
#include <queue>
#include <utility>

#include "exact/tree_search.hpp"

namespace quboswarm {
namespace {

__extension__ using Fixed = __int128;

constexpr double kNoCap = std::numeric_limits<double>::infinity();

/// sums[s] becomes `base` plus the values that the bits of s pick. Nothing is ever subtracted,
/// so a huge coefficient leaves no error in the sums that do not hold it.
template <class Cost>
void subset_sums(Cost base, std::span<const Cost> values, Cost* sums) {
  sums[0] = base;
  for (std::size_t k = 0, size = 1; k < values.size(); ++k, size *= 2) {
    const Cost value = values[k];
    for (std::size_t s = 0; s < size; ++s) sums[size + s] = sums[s] + value;
  }
}

template <class Cost>
class SubsetSearch {
 public:
  /// Costs are held to at most `cap`, and multiplied by two to the power of `exponent`.
  SubsetSearch(SolveContext& context, int exponent, double cap)
      : context_(context),
        n_(context.model.size()),
        low_(std::min(n_, 10)),
        q_(std::size_t{1} * n_ * n_) {
    const Model& model = context.model;
    const auto cost = [=](double value) {
      value = std::min(value, cap);
      return static_cast<Cost>(exponent == 0 ? value : std::ldexp(value, exponent));
    };
    const double per_bit = model.form() == Form::spin ? 2 : 1;
    for (std::int32_t i = 0; i < n_; ++i) {
      Cost linear = cost(per_bit * model.sense() * model.linear()[i]);
      model.couplings().for_row(i, [&](std::int32_t j, double value) {
        q_[i * n_ + j] = cost(model.cost_factor() * value);
        if (model.form() != Form::binary) linear -= q_[i * n_ + j] / 2;
      });
      q_[i * n_ + i] = linear;
    }
  }

  /// Returns the k best in order, with a variable in each bit.
  std::vector<std::size_t> search() {
    const std::vector<Cost> low_costs = costs(0, low_);
    const std::vector<Cost> high_costs = costs(low_, n_);
    std::vector<Cost> fields(low_);
    std::vector<Cost> sums(low_costs.size());
    const auto wanted = static_cast<std::size_t>(context_.options.solutions);
    std::priority_queue<std::pair<Cost, std::size_t>> best;
    Cost cutoff = 0;
    bool full = false;
    for (std::size_t high = 0; high < high_costs.size(); ++high) {
      if (high % 64 == 63 && context_.stop.requested()) break;
      std::ranges::fill(fields, 0);
      for (std::int32_t i = low_; i < n_; ++i) {
        if ((high >> (i - low_) & 1) == 0) continue;
        for (std::int32_t j = 0; j < low_; ++j) fields[j] += q_[i * n_ + j];
      }
      subset_sums<Cost>(high_costs[high], fields, sums.data());
      for (std::size_t low = 0; low < sums.size(); ++low) {
        const Cost cost = sums[low] + low_costs[low];
        if (cost >= cutoff && full) continue;
        best.emplace(cost, high << low_ | low);
        if (best.size() > wanted) best.pop();
        full = best.size() == wanted;
        cutoff = best.top().first;
      }
    }
    std::vector<std::size_t> found(best.size());
    for (; !best.empty(); best.pop()) found[best.size() - 1] = best.top().second;
    return found;
  }

 private:
  /// Returns the cost of each setting of the variables from `first` to before `end`, alone.
  [[nodiscard]] std::vector<Cost> costs(std::int32_t first, std::int32_t end) const {
    std::vector<Cost> table(std::size_t{1} << (end - first));
    for (std::int32_t i = first; i < end; ++i) {
      const std::size_t size = std::size_t{1} << (i - first);
      subset_sums(q_[i * n_ + i], std::span(q_).subspan(i * n_ + first, i - first), &table[size]);
      for (std::size_t s = 0; s < size; ++s) table[size + s] += table[s];
    }
    return table;
  }

  SolveContext& context_;
  std::int32_t n_;
  std::int32_t low_;
  std::vector<Cost> q_;
};

/// Calls visit(cost) for each coefficient, as it counts when its variables are on.
template <class Visit>
void for_each_cost(const Model& model, Visit visit) {
  for (std::int32_t i = 0; i < model.size(); ++i) {
    visit(model.sense() * model.linear()[i]);
    model.couplings().for_row(i, [&](std::int32_t j, double value) {
      if (j < i) visit(model.cost_factor() * value);
    });
  }
}

/// Returns the most that the terms can take off the cost of all zeros.
double rewards_of(const Model& model) {
  double rewards = 0;
  for_each_cost(model, [&](double cost) {
    rewards += model.form() == Form::binary ? std::max(-cost, 0.0) : std::abs(cost);
  });
  return rewards;
}

struct FixedPoint {
  explicit FixedPoint(const SolveContext& context) {
    const Model& model = context.model;
    // No optimum has a term that outweighs all rewards, so its size need not use up the bits.
    const bool may_cap = model.form() == Form::binary && context.options.solutions == 1;
    if (may_cap) cap = 2 * rewards_of(model);
    double total = 0;
    for_each_cost(model, [&](double cost) { total += std::abs(std::min(cost, cap)); });
    constexpr int kBits = 120;
    exponent = kBits - std::ilogb(total);
    for_each_cost(model, [&](double cost) {
      cost = std::min(cost, cap);
      // A coupling is also halved, into each of its two variables.
      const double kept = std::ldexp(std::trunc(std::ldexp(cost, exponent - 1)), 1 - exponent);
      if (kept != cost) error += std::ldexp(4, -exponent);
    });
  }

  double cap = kNoCap;
  int exponent;
  double error = 0;
};

class Enumeration final : public Stage {
 public:
  using Stage::Stage;

  StageResult resume() override {
    std::vector<std::size_t> found = SubsetSearch<double>(context_, 0, kNoCap).search();
    const auto negligible = [&](double error) {
      constexpr double kPrecision = 1e-12;
      return error == 0 || error <= kPrecision * std::abs(scored(found[0]).cost);
    };
    // This is how far float64 may have misjudged the solutions that cost no more than zeros do, as
    // the sizes of their terms add up to twice the rewards at most.
    double error = model_.rounding() == 0 ? 0 : 0x1p-46 * rewards_of(model_);
    // Integers that differ must be told apart, however large their sum.
    if ((error >= 0.5 || !negligible(error)) && !context_.stop.reason()) {
      const FixedPoint fixed(context_);
      if (fixed.error < error) {
        found = SubsetSearch<Fixed>(context_, fixed.exponent, fixed.cap).search();
        error = fixed.error;
      }
    }
    context_.incumbent.offer(scored(found[0]), name_);
    if (negligible(error)) context_.incumbent.prove_exhausted(name_);
    context_.stop.request(Status::converged);
    for (std::size_t k = 1; k < found.size() && !context_.stop.overdue(); ++k) {
      context_.incumbent.offer(scored(found[k]), name_);
    }
    return {};
  }

 private:
  [[nodiscard]] Scored scored(std::size_t setting) const {
    Solution x(model_.size());
    for (std::int32_t i = 0; i < model_.size(); ++i)
      x[i] = (setting >> i & 1) != 0 ? 1 : model_.low();
    return model_.score(std::move(x));
  }
};

}  // namespace

std::unique_ptr<Stage> make_enumeration(const StageSetup& setup) {
  const Model& model = setup.context.model;
  return model.is_qubo() && is_enumerable(model) ? std::make_unique<Enumeration>(setup) : nullptr;
}

}  // namespace quboswarm
