#include "exact/elimination.hpp"

#include <algorithm>

namespace quboswarm {
namespace {

/// Holds one bucket for each variable, indexed by its position in the elimination order.
class Buckets {
 public:
  Buckets(const Sparse& problem, const Order& order)
      : problem_(problem),
        order_(order.variables),
        places_(problem.linear.size(), -1),
        buckets_(order_.size()) {
    for (std::size_t k = 0; k < order_.size(); ++k)
      places_[order_[k]] = static_cast<std::int32_t>(k);
  }

  /// Eliminates one variable, and returns the number of cells in its table.
  std::size_t eliminate(std::int32_t own, Random& random) {
    Bucket& bucket = buckets_[own];
    find_scope(own);
    const auto scope = scope_of(bucket);
    const std::size_t cells = std::size_t{1} << scope.size();
    off_.assign(cells, 0);
    on_.resize(cells);
    // Tabulate the cost of setting this variable to 1, for each assignment of the scope.
    on_[0] = problem_.linear[order_[own]];
    for (std::size_t bit = 0, half = 1; half < cells; ++bit, half *= 2) {
      const Energy coupling = problem_.couplings.at(order_[own], order_[scope[bit]]);
      for (std::size_t k = 0; k < half; ++k) on_[half + k] = on_[k] + coupling;
    }
    for (std::int32_t child = bucket.first_child; child >= 0; child = buckets_[child].sibling)
      add_table(buckets_[child], scope);

    bucket.first_choice = choices_.size();
    choices_.resize(choices_.size() + (cells + 63) / 64);
    const Energy tie_break = random.index(2);
    for (std::size_t k = 0; k < cells; ++k) {
      choices_[bucket.first_choice + k / 64] |= std::uint64_t{on_[k] - tie_break < off_[k]}
                                                << (k % 64);
      off_[k] = std::min(off_[k], on_[k]);
    }
    if (scope.empty()) return cells;
    bucket.sibling = std::exchange(buckets_[scope[0]].first_child, own);
    bucket.table = std::exchange(off_, {});
    if (!spare_.empty()) {
      off_ = std::move(spare_.back());
      spare_.pop_back();
    }
    return cells;
  }

  [[nodiscard]] Bits read_back() const {
    Bits x(places_.size());
    for (std::size_t own = order_.size(); own-- > 0;) {
      std::size_t cell = 0;
      std::size_t bit = 0;
      for (const std::int32_t other : scope_of(buckets_[own]))
        cell |= std::size_t{x[order_[other]]} << bit++;
      x[order_[own]] = choices_[buckets_[own].first_choice + cell / 64] >> (cell % 64) & 1;
    }
    return x;
  }

 private:
  /// Tabulates the least cost of a variable and its descendants, for each assignment of its scope.
  struct Bucket {
    std::size_t first_in_scope = 0;
    std::size_t scope_size = 0;
    std::size_t first_choice = 0;
    /// The children are the buckets whose scopes begin with this bucket's variable.
    std::int32_t first_child = -1;
    std::int32_t sibling = -1;
    std::vector<Energy> table;
  };

  [[nodiscard]] std::span<const std::int32_t> scope_of(const Bucket& bucket) const {
    return std::span(scopes_).subspan(bucket.first_in_scope, bucket.scope_size);
  }

  /// Sets the scope to the later variables that `own` or its children are coupled to, in order.
  void find_scope(std::int32_t own) {
    Bucket& bucket = buckets_[own];
    touched_.clear();
    problem_.couplings.for_row(order_[own], [&](std::int32_t j, Energy /*value*/) {
      if (places_[j] > own) touched_.push_back(places_[j]);
    });
    for (std::int32_t child = bucket.first_child; child >= 0; child = buckets_[child].sibling) {
      const auto scope = scope_of(buckets_[child]);
      touched_.insert(touched_.end(), scope.begin() + 1, scope.end());
    }
    std::ranges::sort(touched_);
    bucket.first_in_scope = scopes_.size();
    std::unique_copy(touched_.begin(), touched_.end(), std::back_inserter(scopes_));
    bucket.scope_size = scopes_.size() - bucket.first_in_scope;
  }

  void add_table(Bucket& child, std::span<const std::int32_t> scope) {
    const auto theirs = scope_of(child);
    cells_.resize(off_.size());
    cells_[0] = 0;
    for (std::size_t bit = 0, half = 1, next = 1; half < off_.size(); ++bit, half *= 2) {
      const std::uint32_t step =
          next < theirs.size() && theirs[next] == scope[bit] ? 1U << next++ : 0;
      for (std::size_t k = 0; k < half; ++k) cells_[half + k] = cells_[k] + step;
    }
    for (std::size_t k = 0; k < off_.size(); ++k) {
      off_[k] += child.table[cells_[k]];
      on_[k] += child.table[cells_[k] + 1];
    }
    constexpr std::size_t kMostSpare = 16;
    std::vector<Energy> used = std::move(child.table);
    if (spare_.size() < kMostSpare) spare_.push_back(std::move(used));
  }

  const Sparse& problem_;
  const std::vector<std::int32_t>& order_;
  std::vector<std::int32_t> places_;
  std::vector<Bucket> buckets_;
  std::vector<std::int32_t> scopes_, touched_;
  /// Holds one bit for each cell: the best value of the bucket's variable.
  std::vector<std::uint64_t> choices_;
  std::vector<Energy> off_, on_;
  std::vector<std::vector<Energy>> spare_;
  /// Maps each cell of the current table to the matching cell of a child's table.
  std::vector<std::uint32_t> cells_;
};

}  // namespace

Bits eliminate(const Sparse& problem, const Order& order, Random& random, Checkpoint& checkpoint) {
  Buckets buckets(problem, order);
  for (std::int32_t own = 0; own < std::ssize(order.variables); ++own)
    checkpoint.pass(buckets.eliminate(own, random));
  return buckets.read_back();
}

}  // namespace quboswarm
