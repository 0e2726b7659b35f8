#include "prepare/coarsening.hpp"

#include <algorithm>
#include <cmath>

namespace quboswarm {
namespace {

/// Two bits, which may be the same one.
using Tie = std::pair<std::int32_t, std::int32_t>;

class Tying final : public Step {
 public:
  explicit Tying(std::vector<std::int32_t> places, std::size_t count)
      : places_(std::move(places)), count_(count) {}

  [[nodiscard]] Bits apply(const Bits& x) const override {
    Bits tied(count_);
    for (std::size_t i = 0; i < x.size(); ++i) tied[places_[i]] = x[i];
    return tied;
  }

  [[nodiscard]] Bits undo(const Bits& x) const override { return pick(x, places_); }

 private:
  std::vector<std::int32_t> places_;
  std::size_t count_;
};

/// In a random order, each bit takes the free one that pulls it hardest, for that one's size.
std::vector<Tie> choose_ties(const Model& model, const Bits& keeping, Random& random) {
  const std::int32_t n = model.size();
  std::vector<std::int32_t> order(n);
  std::vector<double> sizes(n);
  for (std::int32_t i = 0; i < n; ++i) {
    order[i] = std::exchange(order[random.index(i + 1)], i);
    for (const double value : model.couplings().stored(i)) sizes[i] += std::abs(value);
    sizes[i] *= 1 + 0.1 * random.uniform();
  }
  std::vector<bool> taken(n);
  std::vector<Tie> ties;
  for (const std::int32_t i : order) {
    if (taken[i]) continue;
    std::int32_t partner = i;
    double strongest = 0;
    model.couplings().for_row(i, [&](std::int32_t j, double value) {
      if (value == 0 || taken[j] || (!keeping.empty() && keeping[i] != keeping[j])) return;
      const double pull = -model.sense() * value / sizes[j];
      if (pull <= strongest) return;
      strongest = pull;
      partner = j;
    });
    taken[i] = taken[partner] = true;
    ties.emplace_back(i, partner);
  }
  return ties;
}

Rows tie_rows(const Rows& old, const std::vector<std::int32_t>& places) {
  Rows rows;
  for (std::int32_t row = 0; row < old.size(); ++row) {
    std::vector<Term> terms;
    double heaviest = 0;
    for (const auto [i, value] : old.terms[row]) {
      terms.push_back({places[i], value});
      heaviest = std::max(heaviest, std::abs(value));
    }
    Limits limits = old.limits[row];
    limits.lower -= limits.soft() ? 0 : heaviest / 2;
    limits.upper += limits.soft() ? 0 : heaviest / 2;
    rows.add(terms, limits);
  }
  return rows;
}

}  // namespace

std::optional<Derived> coarsen(Derived problem, const Bits& keeping, Random& random) {
  const Model& model = *problem.model;
  const std::vector<Tie> ties = choose_ties(model, keeping, random);
  if (10 * std::ssize(ties) > 9 * std::int64_t{model.size()}) return std::nullopt;
  std::vector<std::int32_t> places(model.size());
  for (std::int32_t k = 0; k < std::ssize(ties); ++k)
    places[ties[k].first] = places[ties[k].second] = k;

  std::vector<Entry> entries;
  for (std::int32_t i = 0; i < model.size(); ++i) {
    entries.push_back({places[i], places[i], model.linear()[i]});
    model.couplings().for_row(i, [&](std::int32_t j, double value) {
      if (j < i && value != 0) entries.push_back({places[i], places[j], value});
    });
  }
  Model objective(Form::binary, std::ssize(ties), Entries::of(entries),
                  {model.offset(), model.sense() < 0});
  auto coarse =
      std::make_shared<Model>(std::move(objective), Extras{.rows = tie_rows(model.rows(), places)});
  problem.advance(std::move(coarse), std::make_shared<Tying>(std::move(places), ties.size()));
  return problem;
}

}  // namespace quboswarm
