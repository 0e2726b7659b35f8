#include "prepare/lift/accidents.hpp"

namespace quboswarm {
namespace {

/// Whether nearly all variables are in equally many rows of at least this size.
bool is_regular(const Residual& cost, const std::vector<Penalty>& rows, std::size_t size) {
  std::vector<double> counts(cost.n);
  for (const Penalty& row : rows) {
    for (const Term& term : row.terms) counts[term.index] += row.terms.size() >= size ? 1 : 0;
  }
  const double usual = median(counts);
  return usual > 0 && 10 * std::ranges::count(counts, usual) >= 9 * std::int64_t{cost.n};
}

/// What is left at its members, over what the row took from them. A row that counts bits stands
/// beside any number of weaker couplings, so there only those from this share of its own on count.
double crowding(const Residual& cost, const Penalty& row, double as_strong) {
  constexpr std::size_t kSample = 8;
  const std::size_t size = row.terms.size();
  const double bar = row.counts(cost) ? as_strong * row.weight : 0;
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
      if (std::abs(coupling) >= bar) left += bar > 0 ? row.weight : std::abs(coupling);
    });
  }
  return left / taken;
}

}  // namespace

void drop_accidents(Residual& cost, std::vector<Penalty>& rows, Traits traits) {
  const bool mirrored = traits.mirrored;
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
    if (mirrored) return crowding(cost, row, 0.4) > 0.02;
    if (long_and_regular && is_long) return crowding(cost, row, 0.75) > 8;
    return crowding(cost, row, regular ? 0.75 : 0.4) > 0.5;
  };
  constexpr int kRounds = 8;
  for (int round = 0; round < kRounds && drop_if(is_crowded) > 0;) ++round;

  // A few small cliques in a large problem are there by chance.
  std::int64_t covered = 0;
  for (const Penalty& row : rows) covered += std::ssize(row.terms);
  if ((mirrored ? 2 : 5) * covered < cost.n) {
    drop_if([&](const Penalty& row) { return mirrored || row.terms.size() < 2 * kLongRow; });
  }
  if (traits.packing && !is_regular(cost, rows, 3))
    drop_if([](const Penalty& /*row*/) { return true; });
}

}  // namespace quboswarm
