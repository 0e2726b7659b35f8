#include "prepare/landscape.hpp"

#include <algorithm>
#include <cmath>

#include "prepare/degree_order.hpp"
#include "prepare/row_sums.hpp"

namespace quboswarm {
namespace {

template <class Numbers>
bool is_mirrored(const Numbers& numbers, std::int32_t n, Checkpoint& checkpoint) {
  for (std::int32_t i = 0; i < n; ++i) {
    const Energy terms = 2 + (numbers.has_sparse() ? std::ssize(numbers.sparse.stored(i)) : n);
    checkpoint.pass(terms);
    const RowSums row = sum_row(numbers, i);
    const bool rounded = sizeof(typename Numbers::Gain) > 2 && row.deviation > 0x1p15;
    if (std::abs(row.twice_bias) > (rounded ? 16 * terms : 0)) return false;
  }
  return true;
}

template <class Gain>
bool has_long_rows(const Matrix<Gain>& sparse) {
  constexpr std::size_t kHub = 16;
  const std::size_t usual = sparse.values.size() / sparse.n + 1;
  for (std::int32_t i = 0; i < sparse.n; ++i) {
    if (sparse.stored(i).size() + 2 > kHub * usual) return true;
  }
  return false;
}

}  // namespace

Landscape::Landscape(const Derived& problem, Stop& stop, bool faithful)
    : user(*problem.user),
      way(problem.way),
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
  if (!faithful) way.add(sort_by_degree(coefficients, checkpoint));
  // Many reads of a small problem are quickest in packs, which need its edges.
  constexpr std::int32_t kSmall = 64;
  if (faithful && n <= kSmall)
    std::visit([](auto& numbers) { numbers.list_edges(); }, coefficients);
  std::visit(
      [&](const auto& numbers) {
        mirrored = is_mirrored(numbers, n, checkpoint);
        has_hubs = numbers.has_sparse() && has_long_rows(numbers.sparse);
      },
      coefficients);
}

Energy Landscape::energy(const Bits& x) const {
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

Candidate Landscape::enter(const Scored& solution) const {
  Bits x = way.there(solution.x);
  return {exact ? energy_bound(sense * solution.cost) : energy(x), std::move(x)};
}

Scored Landscape::restore(Candidate candidate) const {
  Bits x = way.back(std::move(candidate.x));
  if (!exact) return user.score(std::move(x));
  return {{0, sense * objective(candidate.energy)}, std::move(x)};
}

double Landscape::objective(Energy energy) const {
  return constant + sense * unit * static_cast<double>(energy);
}

Energy Landscape::energy_bound(double objective, bool surely) const {
  const double units = std::clamp(sense * (objective - constant) / unit, -0x1p61, 0x1p61);
  const auto terms = static_cast<double>(nonzeros) / 2 + n;
  // Each rounded term is off by half a unit at most. Usually those errors add as a random walk.
  const double rounding = gain_bytes() <= 2 ? 0 : surely ? terms / 2 : 3 * std::sqrt(terms);
  const double last_bits = 1e-13 * (std::abs(units) + std::abs(constant) / unit);
  return static_cast<Energy>(
      std::floor(std::min(units + (exact ? 0 : rounding + last_bits), 0x1p62)));
}

bool Landscape::has_dense() const {
  return std::visit([](const auto& numbers) { return numbers.has_dense(); }, coefficients);
}

bool Landscape::has_sparse() const {
  return std::visit([](const auto& numbers) { return numbers.has_sparse(); }, coefficients);
}

bool Landscape::is_sparse() const {
  // A pack pays for each edge, and shares that among its lanes. One particle pays for each flip,
  // a whole row at a time.
  return !has_dense() ||
         (has_sparse() && degree() * gain_bytes() <= 128 && kVariablesPerFlip * degree() <= n);
}

std::size_t Landscape::gain_bytes() const {
  return std::visit([](const auto& numbers) { return sizeof numbers.linear[0]; }, coefficients);
}

}  // namespace quboswarm
