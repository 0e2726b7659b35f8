#pragma once

#include <cmath>
#include <vector>

#include "prepare/structure/structure.hpp"

namespace quboswarm {

/// A model's costs, less the weighted sums found so far, under which groups would be hidden.
class Residual {
 public:
  Residual(const Model& model, const Structure& structure, std::vector<double> linear,
           Checkpoint& checkpoint)
      : model_(model), structure_(structure), linear_(std::move(linear)), checkpoint_(checkpoint) {
    for (const WeightedSum& sum : structure.sums) {
      for (const auto [i, weight] : sum.items) {
        linear_[i] -= sum.penalty * weight * (weight - 2 * sum.total);
      }
    }
    if (structure.sums.empty()) return;
    is_slack_.resize(model.size());
    for (const WeightedSum& sum : structure.sums) {
      for (const Term& bit : sum.slack) is_slack_[bit.index] = true;
    }
  }

  [[nodiscard]] std::int32_t size() const { return model_.size(); }
  [[nodiscard]] double linear(std::int32_t i) const { return linear_[i]; }

  /// How many times over the matrix has been read.
  [[nodiscard]] double passes() const {
    return static_cast<double>(read_) / static_cast<double>(model_.couplings().values.size() + 1);
  }

  /// Calls visit(j, coupling) along row i, perhaps with zeros.
  template <class Visit>
  void for_row(std::int32_t i, Visit visit) const {
    const double factor = model_.cost_factor();
    const std::size_t entries = model_.couplings().stored(i).size();
    read_ += entries;
    checkpoint_.pass(entries * (is_slack_.empty() ? 1 : 1 + structure_.sums_of[i].size()));
    if (is_slack_.empty()) {
      model_.couplings().for_row(i,
                                 [&](std::int32_t j, double value) { visit(j, factor * value); });
    } else if (!is_slack_[i]) {
      model_.couplings().for_row(i, [&](std::int32_t j, double value) {
        if (j != i && !is_slack_[j]) visit(j, without_sums(i, j, factor * value));
      });
    }
  }

 private:
  [[nodiscard]] double without_sums(std::int32_t i, std::int32_t j, double coupling) const {
    double rest = coupling;
    const auto& others = structure_.sums_of[j];
    auto other = others.begin();
    for (const auto [sum, weight] : structure_.sums_of[i]) {
      while (other != others.end() && other->index < sum) ++other;
      if (other == others.end() || other->index != sum) continue;
      rest -= 2 * structure_.sums[sum].penalty * weight * other->value;
    }
    return std::abs(rest) > 1e-12 * std::abs(coupling) ? rest : 0;
  }

  const Model& model_;
  const Structure& structure_;
  std::vector<double> linear_;
  std::vector<bool> is_slack_;
  Checkpoint& checkpoint_;
  mutable std::size_t read_ = 0;
};

}  // namespace quboswarm
