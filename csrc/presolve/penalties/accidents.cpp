#include "presolve/penalties/steps.hpp"

namespace quboswarm {
namespace {

bool is_mirrored(const Residual& cost) {
  for (std::int32_t i = 0; i < cost.n; ++i) {
    if (cost.retired(i)) continue;
    double slope = 2 * (cost.linear[i] + cost.squares[i] * cost.upper[i]);
    double size = 0;
    cost.checkpoint.pass(cost.length(i));
    cost.for_row(i, [&](std::int32_t j, double coupling) {
      slope += coupling * cost.upper[j];
      size += std::abs(coupling) * cost.upper[j];
    });
    if (std::abs(slope) > 1e-9 * size) return false;
  }
  return true;
}

bool is_packing(const Residual& cost) {
  for (std::int32_t i = 0; i < cost.n; ++i) {
    const auto excludes = [&](std::int32_t j, double coupling) {
      return coupling > 0 && coupling + std::max(cost.linear[i], cost.linear[j]) >= 0;
    };
    cost.checkpoint.pass(cost.length(i));
    if (!cost.is_bit(i) || !cost.all_in_row(i, excludes)) return false;
  }
  return true;
}

/// Returns whether nearly all variables are in equally many rows of at least this size.
bool is_regular(const Residual& cost, const std::vector<Penalty>& rows, std::size_t size) {
  std::vector<double> counts(cost.n);
  for (const Penalty& row : rows) {
    for (const Term& term : row.terms) counts[term.index] += row.terms.size() >= size ? 1 : 0;
  }
  const double usual = median(counts);
  return usual > 0 && 10 * std::ranges::count(counts, usual) >= 9 * std::int64_t{cost.n};
}

/// Returns the couplings left at the row's variables over those that it removed. A cardinality row
/// may coexist with many weaker couplings, so only those from as_strong * its weight up count.
double crowding(const Residual& cost, const Penalty& row, double as_strong) {
  constexpr std::size_t kSample = 8;
  const std::size_t size = row.terms.size();
  const double threshold = row.counts(cost) ? as_strong * row.weight : 0;
  double total = 0;
  for (const Term& term : row.terms) total += std::abs(term.value);
  double left = 0;
  double taken = 0;
  for (std::size_t k = 0; k < std::min(size, kSample); ++k) {
    const auto [i, value] = row.terms[k * size / std::min(size, kSample)];
    taken += row.weight * std::abs(value) * (total - std::abs(value));
    if (is_hub_of(cost, i, row)) continue;
    cost.checkpoint.pass(cost.length(i));
    cost.for_row(i, [&](std::int32_t /*j*/, double coupling) {
      if (std::abs(coupling) >= threshold) left += threshold > 0 ? row.weight : std::abs(coupling);
    });
  }
  return left / taken;
}

}  // namespace

void note_hold(const Residual& cost, const Penalty& row, std::vector<double>& held) {
  if (!row.counts(cost)) return;
  for (const Term& term : row.terms) held[term.index] = std::max(held[term.index], row.weight);
}

Traits traits_of(const Residual& cost) { return {is_mirrored(cost), is_packing(cost)}; }

void drop_accidents(Residual& cost, std::vector<Penalty>& rows, Traits traits) {
  const bool symmetric = traits.symmetric;
  const auto drop_if = [&](auto is_accident) {
    return std::erase_if(rows, [&](const Penalty& row) {
      if (!is_accident(row)) return false;
      cost.add_square(row.terms, row.weight);
      return true;
    });
  };
  const bool regular = is_regular(cost, rows, 3);
  const bool long_and_regular = is_regular(cost, rows, kLongRow);
  const auto is_crowded = [&](const Penalty& row) {
    const bool is_long = row.terms.size() >= kLongRow;
    if (!row.counts(cost)) return crowding(cost, row, 0) > (is_long ? 0.3 : 0.6);
    if (symmetric) return crowding(cost, row, 0.4) > 0.02;
    if (long_and_regular && is_long) return crowding(cost, row, 0.75) > 8;
    return crowding(cost, row, regular ? 0.75 : 0.4) > 0.5;
  };
  constexpr int kRounds = 8;
  for (int round = 0; round < kRounds && drop_if(is_crowded) > 0;) ++round;

  std::vector<double> held(cost.n);
  for (const Penalty& row : rows) note_hold(cost, row, held);
  drop_if([&](const Penalty& row) {
    return std::ranges::all_of(row.terms, [&](Term term) {
      return kDwarfs * row.weight * term.value * term.value < held[term.index];
    });
  });

  // A few small cliques in a large problem are there by chance.
  std::int64_t covered = 0;
  for (const Penalty& row : rows) covered += std::ssize(row.terms);
  if ((symmetric ? 2 : 5) * covered < cost.n) {
    drop_if([&](const Penalty& row) { return symmetric || row.terms.size() < 2 * kLongRow; });
  }
  if (traits.packing && !is_regular(cost, rows, 3))
    drop_if([](const Penalty& /*row*/) { return true; });
}

}  // namespace quboswarm
