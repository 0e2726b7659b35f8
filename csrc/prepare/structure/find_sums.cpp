// A slack bit has no cost of its own and is in one constraint, so its row shows that constraint
// alone. In P (w.x - C)^2 a bit's linear term is P w (w - 2C), and a pair's coupling 2 P w w'.
// Bits s and t that weigh 1 and 2 are thus given away by linear[t] - 2 linear[s] = coupling / 2.
#include "prepare/structure/find_sums.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace quboswarm {
namespace {

/// Far above the rounding of a model that came as spins, and far below any cost that float64
/// can hold beside its penalty to useful precision.
constexpr double kTolerance = 1e-13;

bool rows_in_ratio(const Matrix<double>& couplings, std::int32_t s, std::int32_t t,
                   std::size_t first) {
  const auto row = couplings.stored(s);
  if (row.size() != couplings.stored(t).size()) return false;
  std::size_t shared = 0;
  // From the first nonzero on, where most rows differ at once.
  for (std::size_t step = 0; step < row.size(); ++step) {
    const std::size_t k = (first + step) % row.size();
    const std::int32_t j = couplings.column(s, k);
    if (j == s || j == t) continue;
    if (std::abs(couplings.at(t, j) - 2 * row[k]) > kTolerance * std::abs(row[k])) return false;
    shared += row[k] != 0 ? 1 : 0;
  }
  return shared >= 2;
}

/// A quick test that spares most rows the search for a partner. Two variables of a sum are coupled
/// with the sign of their weights' product, unless a cost outweighs the penalty.
bool may_be_slack(const Model& model, std::int32_t s) {
  constexpr int kPairs = 8;
  constexpr int kMostOdd = 1;
  const Matrix<double>& couplings = model.couplings();
  const auto row = couplings.stored(s);
  std::optional<std::size_t> last;
  int pairs = 0;
  int odd = 0;
  for (std::size_t k = 0; k < row.size() && pairs < kPairs && odd <= kMostOdd; ++k) {
    if (row[k] == 0) continue;
    if (last) {
      const double across = couplings.at(couplings.column(s, *last), couplings.column(s, k));
      const bool alike = (row[*last] > 0) == (row[k] > 0);
      odd += (alike ? across : -across) * model.cost_factor() > 0 ? 0 : 1;
      ++pairs;
    }
    last = k;
  }
  return pairs >= 2 && odd <= kMostOdd;
}

/// `noise` is how far rounding may have moved the linear term of s.
WeightedSum read_sum(const Model& model, const std::vector<double>& linear, std::int32_t s,
                     double penalty, double noise) {
  WeightedSum sum{penalty, (1 - linear[s] / penalty) / 2, {}, {{s, 1}}};
  model.couplings().for_row(s, [&](std::int32_t j, double value) {
    if (value == 0) return;
    const double weight = model.cost_factor() * value / (2 * penalty);
    const double cost = linear[j] - penalty * weight * (weight - 2 * sum.total);
    (weight > 0 && std::abs(cost) <= weight * noise ? sum.slack : sum.items).push_back({j, weight});
  });
  std::ranges::stable_sort(sum.slack, std::ranges::greater(), &Term::value);
  const double least = sum.slack.back().value;
  for (auto* terms : {&sum.items, &sum.slack}) {
    for (Term& term : *terms) term.value /= least;
  }
  sum.total /= least;
  sum.penalty *= least * least;
  return sum;
}

}  // namespace

std::vector<WeightedSum> find_sums(const Model& model, const std::vector<double>& linear,
                                   Checkpoint& checkpoint) {
  const Matrix<double>& couplings = model.couplings();
  const double factor = model.cost_factor();
  std::vector<WeightedSum> found;
  std::vector<bool> is_slack(model.size());
  for (std::int32_t s = 0; s < model.size(); ++s) {
    const auto row = couplings.stored(s);
    checkpoint.pass(row.size());
    if (!may_be_slack(model, s)) continue;
    double size = std::abs(linear[s]);
#pragma omp simd reduction(+ : size)
    for (std::size_t k = 0; k < row.size(); ++k) size += std::abs(factor * row[k]);
    const std::size_t first =
        std::ranges::find_if(row, [](double c) { return c != 0; }) - row.begin();
    const double noise = kTolerance * size;
    couplings.for_row(s, [&](std::int32_t t, double value) {
      const double coupling = factor * value;
      if (std::abs(linear[t] - 2 * linear[s] - coupling / 2) > noise || coupling <= 0) return;
      if (is_slack[s] || !rows_in_ratio(couplings, s, t, first)) return;
      found.push_back(read_sum(model, linear, s, coupling / 4, noise));
      for (const Term& bit : found.back().slack) is_slack[bit.index] = true;
    });
  }
  // Two items whose values are in the ratio of their weights also pass for slack bits. The real
  // ones are more, and have those among their items.
  std::ranges::stable_sort(found, std::ranges::greater(),
                           [](auto& sum) { return sum.slack.size(); });
  std::vector<WeightedSum> sums;
  std::vector<bool> taken(model.size());
  for (WeightedSum& sum : found) {
    const auto is_taken = [&](const Term& term) -> bool { return taken[term.index]; };
    if (sum.items.empty() || std::ranges::any_of(sum.slack, is_taken)) continue;
    for (const auto* terms : {&sum.items, &sum.slack}) {
      for (const Term& term : *terms) taken[term.index] = true;
    }
    sums.push_back(std::move(sum));
  }
  return sums;
}

}  // namespace quboswarm
