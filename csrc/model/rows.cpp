#include "model/rows.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/exact_sum.hpp"

namespace quboswarm {

void TermLists::add(std::span<const Term> list) {
  terms_.insert(terms_.end(), list.begin(), list.end());
  starts_.push_back(terms_.size());
}

TermLists TermLists::transposed(std::int32_t indices) const {
  TermLists other;
  other.starts_.assign(indices + std::size_t{1}, 0);
  for (const Term& term : terms_) ++other.starts_[term.index + 1];
  std::partial_sum(other.starts_.begin(), other.starts_.end(), other.starts_.begin());
  other.terms_.resize(terms_.size());
  std::vector<std::size_t> next = other.starts_;
  for (std::int32_t k = 0; k < size(); ++k) {
    for (const auto [index, value] : (*this)[k]) other.terms_[next[index]++] = {k, value};
  }
  return other;
}

double Limits::tolerance(double size) const {
  constexpr double kRelative = 1e-9;
  constexpr double kMost = 1e-6;
  constexpr double kRoundingOfTheData = 0x1p-51;
  return whole ? 0 : std::max(std::min(kRelative * size, kMost), kRoundingOfTheData * size);
}

double Limits::margin_for(double size, std::size_t count) const {
  if (whole && size < kLargestWhole / 2) return 0;
  return tolerance(size) + 0x1p-51 * size * static_cast<double>(count + 2);
}

const Products& Rows::products(std::int32_t row) const {
  static const Products none;
  const auto found = bent.find(row);
  return found == bent.end() ? none : found->second;
}

TermLists Rows::variables() const {
  if (bent.empty()) return terms;
  TermLists all;
  for (std::int32_t row = 0; row < size(); ++row) {
    std::vector<Term> own(terms[row].begin(), terms[row].end());
    for (const auto& [weight, factors] : products(row)) {
      for (const Factor& factor : factors) own.push_back({factor.index, weight});
    }
    all.add(own);
  }
  return all;
}

std::size_t Rows::length(std::int32_t row) const {
  return terms[row].size() + count_factors(products(row));
}

std::size_t Rows::entries() const {
  std::size_t count = terms.entries();
  for (const auto& [row, own] : bent) count += count_factors(own);
  return count;
}

double Rows::violation(std::int32_t row, std::span<const std::int64_t> x) const {
  const Limits& limit = limits[row];
  double sum = 0;
  double size = 0;
  for (const auto [i, value] : terms[row]) {
    sum += value * static_cast<double>(x[i]);
    size += std::abs(value * static_cast<double>(x[i]));
  }
  for (const Product& product : products(row)) {
    const double value = product.at(x);
    sum += value;
    size += std::abs(value);
  }
  const double margin = limit.margin_for(size, length(row));
  if (margin == 0) return limit.excess(sum);
  if (limit.excess(sum - margin) + limit.excess(sum + margin) == 0) return 0;

  const auto above = [&](double bound) {
    if (std::isinf(bound)) return -bound;
    ExactSum exact;
    exact.add(-bound);
    for (const auto [i, value] : terms[row]) exact.add(value, static_cast<double>(x[i]));
    for (const Product& product : products(row)) product.add_to(exact, x);
    return exact.value();
  };
  const double amount = std::max(above(limit.upper), -above(limit.lower));
  return amount > limit.tolerance(size) ? amount : 0;
}

}  // namespace quboswarm
