#include "constrained/heuristics/cover_state.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/checks.hpp"

namespace quboswarm {
namespace {

/// Returns how many literals must be true for sign * activity to reach sign * limit.
double literals_needed(std::span<const Term> terms, double sign, double limit) {
  const auto negated = std::ranges::count_if(terms, [&](Term t) { return sign * t.value < 0; });
  return std::ceil(sign * limit / std::abs(terms[0].value)) + static_cast<double>(negated);
}

}  // namespace

bool is_covering(const ConstrainedFormulation& formulation) {
  if (formulation.has_integers || formulation.rows.empty() || !formulation.products.empty() ||
      formulation.problem.model->nonzeros() > 0)
    return false;
  for (std::int32_t row = 0; row < formulation.terms.size(); ++row) {
    const auto terms = formulation.terms[row];
    const ConstrainedFormulation::Row& own = formulation.rows[row];
    const auto counts = [&](Term t) { return std::abs(t.value) == std::abs(terms[0].value); };
    const double needs =
        std::max(literals_needed(terms, 1, own.lower), literals_needed(terms, -1, own.upper));
    if (!std::ranges::all_of(terms, counts) || own.inner ||
        needs > static_cast<double>(own.soft() ? 1 : terms.size()))
      return false;
  }
  return true;
}

CoverState::CoverState(const ConstrainedFormulation& formulation, Work& work)
    : formulation_(formulation), work_(work), constant_(formulation.constant) {
  for (std::int32_t i = 0; i < formulation.n; ++i) {
    const double slope = formulation.linear[i] + formulation.squares[i];
    is_complemented_.push_back(slope < 0 ? 1 : 0);
    variables.push_back({.cost = std::abs(slope)});
    constant_ += std::min(slope, 0.0);
  }
  for (std::int32_t row = 0; row < formulation.terms.size(); ++row) {
    add_clause(row, 1, formulation.rows[row].lower);
    add_clause(row, -1, formulation.rows[row].upper);
  }
  occurrence_starts_.resize(2 * variables.size() + 1);
  for (const std::int32_t literal : literals_) ++occurrence_starts_[literal];
  std::partial_sum(occurrence_starts_.begin(), occurrence_starts_.end(),
                   occurrence_starts_.begin());
  occurrences_.resize(literals_.size());
  for (auto clause = static_cast<std::int32_t>(clauses_.size()); clause-- > 0;) {
    for (const std::int32_t literal : literals_of(clause))
      occurrences_[--occurrence_starts_[literal]] = clause;
  }
  violated_ = IndexSet(clauses_.size());
  paid_ = IndexSet(variables.size());
}

void CoverState::add_clause(std::int32_t row, double sign, double limit) {
  const auto terms = formulation_.terms[row];
  const double needs = literals_needed(terms, sign, limit);
  if (needs <= 0) return;
  double at_worst = 0;
  for (const auto [i, value] : terms) {
    const bool is_positive = sign * value > 0;
    literals_.push_back(2 * i + (is_positive != (is_complemented_[i] == 1) ? 1 : 0));
    at_worst += is_positive ? 0 : value;
  }
  if (const Limits& limits = formulation_.rows[row]; limits.soft()) {
    literals_.push_back(2 * static_cast<std::int32_t>(variables.size()) + 1);
    variables.push_back({.cost = limits.soft_cost(limits.excess(at_worst))});
  }
  starts_.push_back(literals_.size());
  clauses_.push_back({.needs = static_cast<std::int32_t>(needs)});
}

template <class Add>
void CoverState::for_scores(std::int32_t clause, Add add) const {
  const std::int32_t spare = clauses_[clause].spare;
  if (spare > 0) return;
  for (const std::int32_t literal : literals_of(clause))
    add(literal / 2, is_true(literal) ? -1 : spare < 0 ? 1 : 0);
}

void CoverState::place(const std::vector<double>& x) {
  on.assign(variables.size(), 0);
  for (std::size_t i = 0; i < x.size(); ++i) on[i] = (x[i] != 0 ? 1 : 0) ^ is_complemented_[i];
  cost = constant_;
  flips = 0;
  paid_.clear();
  for (std::int32_t i = 0; i < std::ssize(variables); ++i) {
    variables[i] = {.cost = variables[i].cost};
    cost += on[i] * variables[i].cost;
    paid_.set(i, on[i] * variables[i].cost > 0);
  }
  violated_.clear();
  for (std::int32_t clause = 0; clause < std::ssize(clauses_); ++clause) {
    Clause& own = clauses_[clause];
    own = {.spare = -own.needs, .needs = own.needs};
    for (const std::int32_t literal : literals_of(clause)) {
      own.spare += is_true(literal) ? 1 : 0;
      own.witness ^= is_true(literal) ? literal : 0;
    }
    violated_.set(clause, own.spare < 0);
    for_scores(clause, [&](std::int32_t i, double amount) { variables[i].score += amount; });
  }
  work_ += 4 * static_cast<double>(literals_.size() + variables.size());
}

void CoverState::check() const {
  std::vector<double> scores(variables.size());
  for (std::int32_t clause = 0; clause < std::ssize(clauses_); ++clause) {
    const Clause& own = clauses_[clause];
    const auto holds = [&](std::int32_t literal) { return is_true(literal); };
    ensure(own.spare == std::ranges::count_if(literals_of(clause), holds) - own.needs &&
               violated_.contains(clause) == (own.spare < 0),
           "a clause's count is out of date");
    for_scores(clause, [&](std::int32_t i, double amount) { scores[i] += amount * own.weight; });
  }
  ensure(std::ranges::equal(scores, variables, {}, {}, &Variable::score), "a score is out of date");
}

std::vector<double> CoverState::solution(const Bits& values) const {
  std::vector<double> x(formulation_.n);
  for (std::int32_t i = 0; i < formulation_.n; ++i) x[i] = values[i] ^ is_complemented_[i];
  return x;
}

void CoverState::add_to_scores(std::int32_t clause, bool of_true, double amount) {
  const auto literals = literals_of(clause);
  Variable* const all = variables.data();
  const std::uint8_t* const values = on.data();
  for (const std::uint32_t literal : literals) {
    const bool counts = (values[literal / 2] == literal % 2) == of_true;
    all[literal / 2].score += amount * static_cast<double>(counts);
  }
  work_ += 8 + 1.2 * static_cast<double>(literals.size());
}

void CoverState::flip(std::int32_t i) {
  const double score = variables[i].score;
  on[i] ^= 1;
  for (const std::int32_t change : {1, -1}) {
    const std::int32_t literal = 2 * i + (change > 0 ? on[i] : 1 - on[i]);
    const std::size_t end = occurrence_starts_[literal + 1];
    work_ += 2 * static_cast<double>(end - occurrence_starts_[literal]);
    for (std::size_t k = occurrence_starts_[literal]; k < end; ++k) {
      const std::int32_t clause = occurrences_[k];
      Clause& own = clauses_[clause];
      // These are the counts and the other true literals without this one.
      const std::int32_t spare = change > 0 ? own.spare : own.spare - 1;
      const std::int32_t others = change > 0 ? own.witness : own.witness ^ literal;
      own.spare += change;
      own.witness ^= literal;
      const double amount = change * static_cast<double>(own.weight);
      if (spare == -1) {
        violated_.set(clause, change < 0);
        add_to_scores(clause, false, -amount);
      } else if (spare == 0 && own.needs == 1) {
        variables[others / 2].score += amount;
        work_ += 4;
      } else if (spare == 0) {
        add_to_scores(clause, true, amount);
      }
    }
  }
  Variable& own = variables[i];
  own = {.score = -score, .cost = own.cost, .flipped_at = ++flips};
  cost += on[i] == 1 ? own.cost : -own.cost;
  paid_.set(i, on[i] * own.cost > 0);
  work_ += 30;
}

void CoverState::raise_weights() {
  for (const std::int32_t clause : violated()) {
    // A weight stops growing at 2^24, where the sum rounds.
    const float weight = clauses_[clause].weight;
    const double rise = (clauses_[clause].weight += 1) - weight;
    for_scores(clause, [&](std::int32_t i, double amount) { variables[i].score += amount * rise; });
    work_ += 5 + 1.2 * static_cast<double>(literals_of(clause).size());
  }
}

}  // namespace quboswarm
