#include "constrained/heuristics/chain_builder.hpp"

#include <algorithm>
#include <cmath>

#include "worker/parameters.hpp"

namespace quboswarm {

ChainBuilder::ChainBuilder(const ConstrainedFormulation& formulation, State& state,
                           const Weights& weights)
    : formulation_(formulation),
      state_(state),
      weights_(weights),
      rooms_(formulation.rows.size()),
      has_soft_rows_(std::ranges::any_of(formulation.rows, &Limits::soft)),
      moved_(formulation.n),
      violated_(formulation.rows.size()) {}

void ChainBuilder::reset() {
  for (std::int32_t row = 0; row < std::ssize(rooms_); ++row) measure(row);
}

void ChainBuilder::measure(std::int32_t row) {
  const ConstrainedFormulation::Row& own = formulation_.rows[row];
  const double allowed = own.soft() ? kInfinity : own.excess(state_.activities[row]);
  rooms_[row] = {.least = std::min(own.lower - state_.activities[row] - allowed, 0.0),
                 .most = std::max(own.upper - state_.activities[row] + allowed, 0.0),
                 .price = own.price};
}

double ChainBuilder::step_toward(Term term, double wanted) const {
  const auto [i, value] = term;
  const double exact = wanted / value;
  if (exact * moved_[i] < 0) return 0;
  const double x = state_.x[i] + moved_[i];
  if (exact > 0) return std::min(std::ceil(exact), formulation_.upper[i] - x);
  return std::max(std::floor(exact), formulation_.lower[i] - x);
}

Term ChainBuilder::first_step(Random& random) const {
  const auto& broken = state_.violated();
  if (!broken.empty() && random.index(4) > 0) {
    const std::int32_t row = broken[random.index(std::ssize(broken))];
    const Limits& limits = formulation_.rows[row];
    const double sum = state_.activities[row];
    const auto terms = formulation_.terms[row];
    for (int tries = 0; tries < 8; ++tries) {
      const Term term = terms[random.index(std::ssize(terms))];
      const double step = step_toward(term, std::clamp(sum, limits.lower, limits.upper) - sum);
      if (step != 0) return {term.index, step};
    }
  }
  const std::int32_t i = random.index(formulation_.n);
  if (formulation_.is_bit(i)) return {i, 1 - 2 * state_.x[i]};
  const double size = std::floor(random.between(1, formulation_.upper[i] - formulation_.lower[i]));
  const double wanted = random.index(2) == 0 ? size : -size;
  const double step = step_toward({i, 1}, wanted);
  return {i, step != 0 ? step : step_toward({i, 1}, -wanted)};
}

double ChainBuilder::delta_of(Term step) {
  const std::int32_t i = step.index;
  const Matrix<double>& couplings = formulation_.couplings;
  double slope = state_.field[i];
  if (couplings.dense()) {
    for (const auto [j, size] : steps_) slope += size * couplings.row(j)[i];
    state_.work += 2 * static_cast<double>(steps_.size());
  } else if (!steps_.empty()) {
    couplings.for_row(i, [&](std::int32_t j, double value) { slope += value * moved_[j]; });
    state_.work += static_cast<double>(couplings.stored(i).size());
  }
  slope += formulation_.squares[i] * (2 * (state_.x[i] + moved_[i]) + step.value);
  double delta = slope * step.value;
  for (const auto [row, value] :
       has_soft_rows_ ? formulation_.columns[i] : std::span<const Term>()) {
    if (formulation_.rows[row].soft())
      delta += weights_.price(row, state_.activities[row] + rooms_[row].push, value * step.value);
    state_.work += 3;
  }
  return delta;
}

Term ChainBuilder::repair(std::int32_t row, Random& random) {
  const Room& own = rooms_[row];
  const double wanted = std::clamp(own.push, own.least, own.most) - own.push;
  const auto terms = formulation_.terms[row];
  // A long row offers only its first few candidates from a random place on.
  auto left = static_cast<std::int32_t>(parameters.chain_candidates);
  Term best{0, 0};
  double least = kInfinity;
  std::size_t k = random.index(std::ssize(terms));
  for (std::size_t seen = 0; seen < terms.size() && left > 0; ++seen) {
    k = k + 1 == terms.size() ? 0 : k + 1;
    state_.work += 3;
    const Term step{terms[k].index, step_toward(terms[k], wanted)};
    if (step.value == 0) continue;
    --left;
    double cost = delta_of(step);
    for (const auto [other, value] : formulation_.columns[step.index]) {
      const Room& room = rooms_[other];
      cost += room.price * (room.excess(room.push + value * step.value) - room.excess(room.push));
    }
    state_.work += 20 + 1.5 * static_cast<double>(formulation_.columns[step.index].size());
    if (cost >= least) continue;
    least = cost;
    best = step;
  }
  return best;
}

void ChainBuilder::add(Term step) {
  delta_ += delta_of(step);
  steps_.push_back(step);
  moved_[step.index] += step.value;
  for (const auto [row, value] : formulation_.columns[step.index]) {
    Room& room = rooms_[row];
    room.push += value * step.value;
    violated_.set(row, room.excess(room.push) > 0);
  }
  state_.work += 30 + 4 * static_cast<double>(formulation_.columns[step.index].size());
}

double ChainBuilder::build(Random& random) {
  // Each length gets the same share of the work, as the chance to go on falls in proportion.
  const double longest = std::min(parameters.chain_length / random.uniform(), 4.0 * formulation_.n);
  const auto& broken = violated_.members();
  delta_ = 0;
  add(first_step(random));
  while (!broken.empty()) {
    if (static_cast<double>(steps_.size() + broken.size()) > longest) return kInfinity;
    const Term step = repair(broken[random.index(std::ssize(broken))], random);
    if (step.value == 0) return kInfinity;
    add(step);
  }
  if (state_.feasible()) return delta_;
  for (const Term& step : steps_) {
    for (const Term& entry : formulation_.columns[step.index]) {
      const double push = std::exchange(rooms_[entry.index].push, 0);
      if (push != 0 && !formulation_.rows[entry.index].soft())
        delta_ += weights_.price(entry.index, state_.activities[entry.index], push);
    }
    state_.work += 3 * static_cast<double>(formulation_.columns[step.index].size());
  }
  return delta_;
}

void ChainBuilder::take() {
  for (const auto [i, size] : steps_) state_.move(i, size);
  for (const Term& step : steps_) {
    for (const Term& entry : formulation_.columns[step.index]) measure(entry.index);
    state_.work += 3 * static_cast<double>(formulation_.columns[step.index].size());
  }
  drop();
}

void ChainBuilder::drop() {
  for (const Term& step : steps_) {
    moved_[step.index] = 0;
    for (const Term& entry : formulation_.columns[step.index]) rooms_[entry.index].push = 0;
  }
  steps_.clear();
  violated_.clear();
}

}  // namespace quboswarm
