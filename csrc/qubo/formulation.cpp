#include "qubo/formulation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/checks.hpp"
#include "qubo/row_sums.hpp"

namespace quboswarm {
namespace {

/// Renumbers a sparse problem so that rows of one length come together: a sweep otherwise
/// mispredicts the end of nearly every row. Returns each variable's old number, or nothing if the
/// order stays.
template <class Numbers>
std::vector<std::int32_t> sort_by_degree(Numbers& numbers, Checkpoint& checkpoint) {
  using Delta = typename Numbers::Delta;
  // Past these sizes, a sweep's time goes into memory or into the rows themselves.
  constexpr std::int32_t kMaxVariables = 200'000;
  constexpr std::size_t kMaxDegree = 32;
  // Variables stay within a window, so that neighbours that were close in memory still are.
  constexpr std::int32_t kWindow = 4096;
  const Matrix<Delta>& old = numbers.sparse;
  const std::int32_t n = old.n;
  if (!numbers.has_sparse() || n > kMaxVariables || old.values.size() > kMaxDegree * n) return {};
  auto order = order_by(n, [&](auto i) { return std::pair(i / kWindow, old.stored(i).size()); });
  if (std::ranges::is_sorted(order)) return {};
  std::vector<std::int32_t> place(n);
  for (std::int32_t i = 0; i < n; ++i) place[order[i]] = i;

  Matrix<Delta> sorted = old;
  const Buffer<Delta> linear = numbers.linear;
  for (std::int32_t i = 0; i < n; ++i) {
    numbers.linear[i] = linear[order[i]];
    sorted.starts[i + 1] = sorted.starts[i] + std::ssize(old.stored(order[i]));
  }
  // The matrix is symmetric, so filling it column by column leaves each row in order.
  Buffer<std::int64_t> next = sorted.starts;
  for (std::int32_t j = 0; j < n; ++j) {
    checkpoint.pass(old.stored(order[j]).size());
    old.for_row(order[j], [&](std::int32_t i, Delta coupling) {
      const std::int64_t e = next[place[i]]++;
      sorted.columns[e] = j;
      sorted.values[e] = coupling;
    });
  }
  numbers.sparse = std::move(sorted);
  if (numbers.has_dense()) numbers.spread_rows(checkpoint);
  return order;
}

template <class Numbers>
bool is_mirrored(const Numbers& numbers, std::int32_t n, Checkpoint& checkpoint) {
  for (std::int32_t i = 0; i < n; ++i) {
    const Energy terms = 2 + (numbers.has_sparse() ? std::ssize(numbers.sparse.stored(i)) : n);
    checkpoint.pass(terms);
    const RowSums row = sum_row(numbers, i);
    const bool rounded = sizeof(typename Numbers::Delta) > 2 && row.deviation > 0x1p15;
    if (std::abs(row.twice_bias) > (rounded ? 16 * terms : 0)) return false;
  }
  return true;
}

template <class Delta>
bool has_long_rows(const Matrix<Delta>& sparse) {
  constexpr std::size_t kHub = 16;
  const std::size_t usual = sparse.values.size() / sparse.n + 1;
  for (std::int32_t i = 0; i < sparse.n; ++i) {
    if (sparse.stored(i).size() + 2 > kHub * usual) return true;
  }
  return false;
}

}  // namespace

IntegerQubo::IntegerQubo(const Presolved& problem, Stop& stop, bool faithful)
    : user(*problem.user),
      postsolve(problem.postsolve),
      low(problem.model->low()),
      n(problem.model->size()),
      nonzeros(problem.model->nonzeros()),
      sense(user.sense()),
      constant(problem.model->zero_objective()),
      faithful(faithful),
      passage(static_cast<double>(
          std::max<std::int64_t>(user.size() + user.nonzeros() - n - nonzeros, 0))) {
  const Model& model = *problem.model;
  Checkpoint checkpoint(stop);
  static_cast<Quantised&>(*this) = quantise(model, faithful ? 0x1p24 : 2, checkpoint);
  exact &= &model == &user;
  std::visit(
      [&](auto& numbers) {
        if (!faithful) order = sort_by_degree(numbers, checkpoint);
        // Many reads of a small problem are quickest in packs, which need its edges.
        constexpr std::int32_t kSmall = 64;
        if (faithful && n <= kSmall) numbers.list_edges();
        symmetric = is_mirrored(numbers, n, checkpoint);
        has_hubs = numbers.has_sparse() && has_long_rows(numbers.sparse);
      },
      coefficients);
}

Energy IntegerQubo::energy(const Bits& x) const {
  return std::visit(
      [&](const auto& numbers) {
        Energy twice = 0;
        for (std::int32_t i = 0; i < n; ++i) {
          if (x[i] == 0) continue;
          twice += 2 * Energy{numbers.linear[i]};
          numbers.for_row(i, [&](std::int32_t j, Energy coupling) { twice += coupling * x[j]; });
        }
        return twice / 2;
      },
      coefficients);
}

Bits IntegerQubo::bits_of(const Solution& x) const {
  const Solution presolved = postsolve.to_presolved(x);
  return to_bits(order.empty() ? presolved : pick(presolved, order));
}

Solution IntegerQubo::solution_of(const Bits& bits) const {
  Solution x = from_bits(bits, low);
  for (std::size_t i = 0; i < order.size(); ++i) x[order[i]] = bits[i] != 0 ? 1 : low;
  return postsolve.to_original(std::move(x));
}

Candidate IntegerQubo::to_presolved(const Scored& solution) const {
  Bits x = bits_of(solution.x);
  return {exact ? energy_bound(sense * solution.cost) : energy(x), std::move(x)};
}

Scored IntegerQubo::restore(const Candidate& candidate) const {
  Solution x = solution_of(candidate.x);
  if (kChecks) ensure(candidate.energy == energy(candidate.x), "a kernel's energy is wrong");
  if (!exact) return user.score(std::move(x));
  if (kChecks)
    ensure_near(objective(candidate.energy), user.objective(x), 0, "a postsolved objective");
  return {{0, sense * objective(candidate.energy)}, std::move(x)};
}

double IntegerQubo::objective(Energy energy) const {
  return constant + sense * unit * static_cast<double>(energy);
}

Energy IntegerQubo::energy_bound(double objective, bool surely) const {
  const double units = std::clamp(sense * (objective - constant) / unit, -0x1p61, 0x1p61);
  const auto terms = static_cast<double>(nonzeros) / 2 + n;
  // Each rounded term is off by half a unit at most. Usually those errors add as a random walk.
  const double rounding = delta_bytes() <= 2 ? 0 : surely ? terms / 2 : 3 * std::sqrt(terms);
  const double last_bits = 1e-13 * (std::abs(units) + std::abs(constant) / unit);
  return static_cast<Energy>(
      std::floor(std::min(units + (exact ? 0 : rounding + last_bits), 0x1p62)));
}

bool IntegerQubo::has_dense() const {
  return std::visit([](const auto& numbers) { return numbers.has_dense(); }, coefficients);
}

bool IntegerQubo::has_sparse() const {
  return std::visit([](const auto& numbers) { return numbers.has_sparse(); }, coefficients);
}

bool IntegerQubo::is_sparse() const {
  // A pack pays for each edge and shares that cost among its lanes. A single trajectory pays for a
  // full row at each flip.
  return !has_dense() ||
         (has_sparse() && degree() * delta_bytes() <= 128 && kVariablesPerFlip * degree() <= n);
}

std::size_t IntegerQubo::delta_bytes() const {
  return std::visit([](const auto& numbers) { return sizeof numbers.linear[0]; }, coefficients);
}

}  // namespace quboswarm
