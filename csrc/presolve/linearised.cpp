// Returns to the objective the products that a modeller linearised, as by z <= x, z <= y and
// z >= x + y - 1 (Fortet, 1960). Any variable with a linear cost whose rows hold only a few bits is
// a function of those, whichever way the rows are written: it takes the best value that they allow.
// That function is tabulated, and becomes a polynomial. Only the best value is kept.
#include <algorithm>
#include <bit>
#include <cmath>

#include "presolve/draft.hpp"
#include "presolve/reductions.hpp"
#include "presolve/restriction.hpp"

namespace quboswarm {
namespace {

constexpr std::size_t kMostFactors = 6;

struct Dependent {
  std::int32_t index;
  std::vector<std::int32_t> bits;
  /// Entry m is its value where bits[k] is bit k of m.
  std::vector<double> values{};
};

/// The variables stay, fixed at 0, for restrict_to() to remove.
class Lookup final : public PostsolveStep {
 public:
  explicit Lookup(std::vector<Dependent> dependents) : dependents_(std::move(dependents)) {}

  [[nodiscard]] Solution apply(const Solution& x) const override { return x; }

  [[nodiscard]] Solution undo(const Solution& x) const override {
    Solution old = x;
    for (const auto& [index, bits, values] : dependents_) {
      std::size_t entry = 0;
      for (std::size_t k = 0; k < bits.size(); ++k) entry |= x[bits[k]] != 0 ? 1U << k : 0;
      old[index] = values[entry];
    }
    return old;
  }

 private:
  std::vector<Dependent> dependents_;
};

/// Returns the other variables of z's rows, or none unless those are a few bits in hard rows.
std::vector<std::int32_t> bits_beside(const Model& model, std::span<const Term> column,
                                      std::int32_t z) {
  std::vector<std::int32_t> bits;
  for (const Term& entry : column) {
    if (model.rows().limits[entry.index].soft()) return {};
    for (const auto [i, value] : model.rows().terms[entry.index]) {
      if (i == z || std::ranges::count(bits, i) > 0) continue;
      if (!is_bit(model.domains()[i]) || bits.size() == kMostFactors) return {};
      bits.push_back(i);
    }
  }
  return bits;
}

/// Fills in the values. Returns false if some values of the bits leave it no best one.
bool tabulate(const Model& model, std::span<const Term> column, Dependent& dependent, Solution& x) {
  const Bounds& own = model.domains()[dependent.index];
  const double cost = model.sense() * model.linear()[dependent.index];
  x[dependent.index] = 0;
  for (unsigned entry = 0; entry < 1U << dependent.bits.size(); ++entry) {
    for (std::size_t k = 0; k < dependent.bits.size(); ++k) x[dependent.bits[k]] = entry >> k & 1;
    Range range{own.lower, own.upper};
    for (const auto [row, value] : column) {
      const Limits& limits = model.rows().limits[row];
      const double rest = model.rows().activity(row, x);
      const double tolerance = own.continuous ? 0 : limits.tolerance;
      const auto [least, most] = std::minmax(
          {(limits.lower - rest - tolerance) / value, (limits.upper - rest + tolerance) / value});
      range = {std::max(range.least, least), std::min(range.most, most)};
    }
    if (!own.continuous) range = {std::ceil(range.least), std::floor(range.most)};
    const double best = cost < 0 ? range.most : range.least;
    if (range.least > range.most || !std::isfinite(best)) return false;
    dependent.values.push_back(best + 0.0);
  }
  return true;
}

/// Returns the coefficient of each set of bits, by the Möbius transform.
std::vector<double> polynomial_of(std::vector<double> table) {
  for (std::size_t bit = 1; bit < table.size(); bit *= 2) {
    for (std::size_t entry = 0; entry < table.size(); ++entry)
      table[entry] -= (entry & bit) != 0 ? table[entry ^ bit] : 0;
  }
  return table;
}

/// A function with several long terms is cheaper to search by its rows.
bool is_short(const std::vector<double>& terms) {
  int long_terms = 0;
  for (std::size_t entry = 0; entry < terms.size(); ++entry)
    long_terms += terms[entry] != 0 && std::popcount(entry) > 2 ? 1 : 0;
  return long_terms <= 1;
}

/// Returns variables of which none depends on another. Those with the fewest bits are preferred.
std::vector<Dependent> find_dependents(const Model& model, const TermLists& columns,
                                       Checkpoint& checkpoint) {
  const std::vector<bool> is_multiplied = model.multiplied();
  std::vector<Dependent> candidates;
  for (std::int32_t z = 0; z < model.size(); ++z) {
    checkpoint.pass(columns[z].size());
    if (model.square(z) != 0 || is_multiplied[z]) continue;
    auto bits = bits_beside(model, columns[z], z);
    if (!bits.empty()) candidates.push_back({z, std::move(bits)});
  }
  std::ranges::stable_sort(candidates, {}, [](const Dependent& each) { return each.bits.size(); });
  std::vector<Dependent> dependents;
  std::vector<bool> stays(model.size());
  Solution x(model.size());
  for (Dependent& each : candidates) {
    checkpoint.pass(columns[each.index].size() << each.bits.size());
    if (stays[each.index] || !tabulate(model, columns[each.index], each, x) ||
        !is_short(polynomial_of(each.values)))
      continue;
    for (const std::int32_t i : each.bits) stays[i] = true;
    dependents.push_back(std::move(each));
  }
  return dependents;
}

void add_polynomial(const Dependent& dependent, double weight, Products& products) {
  const std::vector<double> terms = polynomial_of(dependent.values);
  for (std::size_t entry = 0; entry < terms.size(); ++entry) {
    if (weight * terms[entry] == 0) continue;
    Product& product = products.emplace_back(Product{weight * terms[entry], {}});
    for (std::size_t k = 0; k < dependent.bits.size(); ++k) {
      if ((entry >> k & 1) != 0) product.factors.push_back({dependent.bits[k]});
    }
  }
}

}  // namespace

Presolved recover_products(Presolved problem, Checkpoint& checkpoint) {
  const std::shared_ptr<const Model> before = problem.model;
  const Rows& rows = before->rows();
  if (rows.size() == 0 || before->has_products()) return problem;
  const TermLists columns = rows.terms.transposed(before->size());
  std::vector<Dependent> dependents = find_dependents(*before, columns, checkpoint);
  std::vector<bool> is_removed(rows.size());
  for (const Dependent& each : dependents) {
    for (const Term& entry : columns[each.index]) is_removed[entry.index] = true;
  }
  // A few products would cost a linear model its relaxation, and simplify little.
  if (3 * std::ranges::count(is_removed, true) < 2 * std::int64_t{rows.size()}) return problem;

  Draft draft(*before);
  for (const Dependent& each : dependents) {
    add_polynomial(each, std::exchange(draft.linear[each.index], 0), draft.products);
    draft.bounds[each.index] = {0, 0};
  }
  for (std::int32_t row = 0; row < rows.size(); ++row) {
    if (!is_removed[row]) draft.rows.add(rows.terms[row], rows.limits[row]);
  }
  Presolved reduced = problem;
  reduced.advance(draft.finish(checkpoint), std::make_shared<Lookup>(std::move(dependents)));
  const std::vector<Bounds> bounds = reduced.model->domains().all();
  reduced = restrict_to(std::move(reduced), bounds, checkpoint);
  return reduced.model->is_mixed() ? problem : reduced;
}

}  // namespace quboswarm
