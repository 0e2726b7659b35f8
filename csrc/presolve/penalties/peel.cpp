#include <limits>
#include <queue>
#include <tuple>

#include "presolve/penalties/row_finders.hpp"
#include "presolve/penalties/steps.hpp"

namespace quboswarm {
namespace {

/// Queues the variables to grow rows from, by `urgency` and then in a scrambled order.
class Pivots {
 public:
  using Urgency = int (*)(const Residual& cost, std::int32_t i);

  Pivots(const Residual& cost, Urgency urgency)
      : cost_(cost), urgency_(urgency), states_(cost.n, State::out) {
    for (std::int32_t i = 0; i < cost.n; ++i) {
      if (!cost.retired(i)) push(i);
    }
  }

  /// Queues a variable again after its couplings have changed.
  void renew(std::int32_t i) {
    if (states_[i] == State::out) push(i);
    states_[i] = State::stale;
  }

  /// Puts a variable before all others.
  void prefer(std::int32_t i) { queue_.emplace(std::numeric_limits<int>::max(), 0, i); }

  std::optional<std::int32_t> pop() {
    while (!queue_.empty()) {
      const std::int32_t i = std::get<2>(queue_.top());
      queue_.pop();
      if (std::exchange(states_[i], State::out) != State::stale) return i;
      push(i);
    }
    return std::nullopt;
  }

 private:
  enum class State : std::uint8_t { out, fresh, stale };

  void push(std::int32_t i) {
    queue_.emplace(urgency_(cost_, i), static_cast<std::uint32_t>(mix(i)), i);
    states_[i] = State::fresh;
  }

  const Residual& cost_;
  Urgency urgency_;
  std::vector<State> states_;
  std::priority_queue<std::tuple<int, std::uint32_t, std::int32_t>> queue_;
};

/// Penalties are the strongest couplings.
int by_strength(const Residual& cost, std::int32_t i) { return std::ilogb(cost.strongest(i)); }

/// A slack bit has the fewest couplings.
int by_fewness(const Residual& cost, std::int32_t i) {
  return cost.length(i) < 2 ? std::numeric_limits<int>::min() : -std::ilogb(cost.length(i));
}

/// Chooses the row's sign so that most of its bits have positive coefficients.
void orient(const Residual& cost, Penalty& row) {
  double signs = 0;
  for (const auto [i, value] : row.terms) signs += std::copysign(cost.is_bit(i) ? 1 : 0.1, value);
  for (Term& term : row.terms) term.value *= signs < 0 ? -1 : 1;
}

/// Returns whether the row is short, and explains few of its pivot's strong couplings.
bool is_lost_among(const Penalty& row, const std::vector<Term>& neighbours) {
  constexpr std::int64_t kMostRows = 8;
  const auto is_strong = [&](Term term) { return 4 * std::abs(term.value) >= 3 * row.weight; };
  return row.terms.size() < kLongRow &&
         std::ranges::count_if(neighbours, is_strong) > kMostRows * (std::ssize(row.terms) - 1);
}

class Peeling {
 public:
  explicit Peeling(Residual& cost) : cost_(cost), held_(cost.n) {}

  /// Makes two passes, as a row whose couplings another cancels shows only once that is removed.
  void take_slack_rows(bool of_bits_too) {
    for (int pass = 0; pass < 2 && (pass == 0 || !rows.empty()); ++pass) {
      for (std::int32_t i = 0; i < cost_.n; ++i) {
        if (cost_.retired(i) ||
            (cost_.is_bit(i) && (!of_bits_too || cost_.length(i) > kShortSlackRow)))
          continue;
        if (auto row = row_of_slack(cost_, i, cost_.neighbours(i), random_)) take(std::move(*row));
      }
    }
  }

  /// Removes rows of at least `fewest` terms, until failed attempts use up the credit that
  /// successes earn. Returns the pivots that are in shorter rows.
  std::vector<std::int32_t> take_rows(Pivots& pivots, std::size_t fewest) {
    constexpr double kFreePasses = 100;
    constexpr double kEarnedPerEntry = 16;
    constexpr double kMostSaved = 3;
    // Each row that is taken wrongly may leave a new one behind.
    const std::size_t most = 64 * static_cast<std::size_t>(cost_.n);
    double entries = 0;
    for (std::int32_t i = 0; i < cost_.n; ++i) entries += static_cast<double>(cost_.length(i));
    const double free = kFreePasses * (20 + entries / cost_.n);
    double credit = free;
    std::vector<std::int32_t> put_off;
    for (auto pivot = pivots.pop(); pivot && credit > 0 && rows.size() < most;
         pivot = pivots.pop()) {
      if (kDwarfs * cost_.strongest(*pivot) < held_[*pivot]) continue;
      double work = 0;
      const std::size_t before = rows.size();
      if (take_rows_at(*pivot, fewest, work) && rows.size() == before) put_off.push_back(*pivot);
      credit -= rows.size() == before ? work : 0;
      for (const Penalty& row : std::span(rows).subspan(before)) {
        const auto size = static_cast<double>(row.terms.size());
        credit = std::min(credit + kEarnedPerEntry * size * std::max(size, 8.0), kMostSaved * free);
        for (const Term& term : row.terms) {
          if (!is_hub_of(cost_, term.index, row)) pivots.renew(term.index);
        }
      }
    }
    return put_off;
  }

  std::vector<Penalty> rows;

 private:
  /// Returns whether it found a row, even one too short to take.
  bool take_rows_at(std::int32_t pivot, std::size_t fewest, double& work) {
    const std::vector<Term> neighbours = cost_.neighbours(pivot);
    if (neighbours.size() < 2) return false;
    std::optional<Penalty> row = row_of_slack(cost_, pivot, neighbours, random_);
    if (!row && take_factors(pivot, neighbours)) return true;
    if (!row) row = find_clique(cost_, pivot, neighbours, random_, work);
    if (!row || is_lost_among(*row, neighbours)) return false;
    if (row->terms.size() >= fewest) take(std::move(*row));
    return true;
  }

  bool take_factors(std::int32_t pivot, std::vector<Term> members) {
    constexpr double kRounding = 1e-8;
    members.insert(std::ranges::upper_bound(members, pivot, {}, &Term::index), {pivot, 0});
    std::vector<Penalty> factors = factorise(cost_, members, random_);
    if (factors.empty()) return false;
    const double strongest = cost_.strongest(pivot);
    for (Penalty& factor : factors) take(std::move(factor));
    cost_.uncouple(members, kRounding * strongest);
    return true;
  }

  void take(Penalty row) {
    orient(cost_, row);
    cost_.add_square(row.terms, -row.weight);
    note_hold(cost_, row, held_);
    rows.push_back(std::move(row));
  }

  Residual& cost_;
  std::vector<double> held_;
  Random random_{0};
};

}  // namespace

std::vector<Penalty> peel_rows(Residual& cost, Traits traits) {
  Peeling peeling(cost);
  peeling.take_slack_rows(!traits.symmetric && !traits.packing);
  // Long rows go first, as a short one that lies within one would take its couplings too.
  Pivots strongest(cost, by_strength);
  const std::vector<std::int32_t> put_off = peeling.take_rows(strongest, kLongRow);
  // Every cut is a sum of short rows, which can't all hold.
  if (!traits.symmetric) {
    Pivots fewest(cost, by_fewness);
    for (const std::int32_t i : put_off) fewest.prefer(i);
    peeling.take_rows(fewest, 3);
  }
  drop_accidents(cost, peeling.rows, traits);
  return std::move(peeling.rows);
}

}  // namespace quboswarm
