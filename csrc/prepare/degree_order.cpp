#include "prepare/degree_order.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace quboswarm {
namespace {

class Renumbering final : public Step {
 public:
  explicit Renumbering(std::vector<std::int32_t> order) : order_(std::move(order)) {}

  [[nodiscard]] Bits apply(const Bits& x) const override { return pick(x, order_); }

  [[nodiscard]] Bits undo(const Bits& x) const override {
    Bits moved(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) moved[order_[i]] = x[i];
    return moved;
  }

 private:
  std::vector<std::int32_t> order_;
};

/// Returns each variable's old number, or nothing if the order stays.
template <class Numbers>
std::vector<std::int32_t> renumber(Numbers& numbers, Checkpoint& checkpoint) {
  using Gain = typename Numbers::Gain;
  // Past these sizes, a sweep's time goes into memory or into the rows themselves.
  constexpr std::int32_t kMaxVariables = 200'000;
  constexpr std::size_t kMaxDegree = 32;
  // Variables stay within a window, so that neighbours that were close in memory still are.
  constexpr std::int32_t kWindow = 4096;
  const Matrix<Gain>& old = numbers.sparse;
  const std::int32_t n = old.n;
  if (!numbers.has_sparse() || n > kMaxVariables || old.values.size() > kMaxDegree * n) return {};
  std::vector<std::int32_t> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](auto i) { return std::pair(i / kWindow, old.stored(i).size()); });
  if (std::ranges::is_sorted(order)) return {};
  std::vector<std::int32_t> place(n);
  for (std::int32_t i = 0; i < n; ++i) place[order[i]] = i;

  Matrix<Gain> sorted = old;
  const Buffer<Gain> linear = numbers.linear;
  for (std::int32_t i = 0; i < n; ++i) {
    numbers.linear[i] = linear[order[i]];
    sorted.starts[i + 1] = sorted.starts[i] + std::ssize(old.stored(order[i]));
  }
  // The matrix is symmetric, so filling it column by column leaves each row in order.
  Buffer<std::int64_t> next = sorted.starts;
  for (std::int32_t j = 0; j < n; ++j) {
    checkpoint.pass(old.stored(order[j]).size());
    old.for_row(order[j], [&](std::int32_t i, Gain coupling) {
      const std::int64_t e = next[place[i]]++;
      sorted.columns[e] = j;
      sorted.values[e] = coupling;
    });
  }
  numbers.sparse = std::move(sorted);
  if (numbers.has_dense()) numbers.spread_rows(checkpoint);
  return order;
}

}  // namespace

std::shared_ptr<const Step> sort_by_degree(AnyCoefficients& coefficients, Checkpoint& checkpoint) {
  auto order =
      std::visit([&](auto& numbers) { return renumber(numbers, checkpoint); }, coefficients);
  return order.empty() ? nullptr : std::make_shared<Renumbering>(std::move(order));
}

}  // namespace quboswarm
