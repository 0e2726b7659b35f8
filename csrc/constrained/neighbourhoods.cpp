#include "constrained/neighbourhoods.hpp"

#include <algorithm>
#include <cmath>

#include "worker/parameters.hpp"

namespace quboswarm {
namespace {

const auto& any_of(const auto& list, Random& random) {
  return list[random.index(std::ssize(list))];
}

}  // namespace

Neighbourhoods::Neighbourhoods(const Model& model, std::vector<std::int32_t> decisions)
    : model_(model),
      decisions_(std::move(decisions)),
      variables_of_(model.rows().variables()),
      rows_of_(variables_of_.transposed(model.size())),
      reached_(model.size()) {
  constexpr std::size_t kShort = 4;
  std::vector<Term> dependents;
  for (const std::int32_t i : decisions_) {
    dependents.clear();
    for (const Term& entry : rows_of_[i]) {
      if (variables_of_[entry.index].size() > kShort) continue;
      std::ranges::copy_if(
          variables_of_[entry.index], std::back_inserter(dependents),
          [&](Term term) { return !std::ranges::binary_search(decisions_, term.index); });
    }
    dependents_of_.add(dependents);
  }
}

TaskResult Neighbourhoods::improve(Scored best, const Task& task, const Presolved& problem,
                                   Random& random, Halt& halt, const Search& search) {
  resume(task.records);
  Work work = 0;
  while (work < task.work && !halt.requested()) {
    const Solution x = problem.to_presolved(best);
    Outcome outcome = search(x, best, choose(x, best.feasible(), task, problem, random));
    work += outcome.work;
    learn(outcome.found && *outcome.found < best, outcome.work, outcome.growth);
    // An equal solution moves the search along a plateau.
    if (outcome.found && *outcome.found <= best) best = std::move(*outcome.found);
  }
  return {.found = {best},
          .own = best,
          .work = work,
          .step_work = task.step_work,
          .records = records()};
}

void Neighbourhoods::resume(const std::vector<double>& records) {
  records_.fill({parameters.neighbourhood_size, 0, 0});
  for (std::size_t k = 0; k < records.size() / 3; ++k)
    records_[k] = {records[3 * k], records[3 * k + 1], records[3 * k + 2]};
}

std::vector<double> Neighbourhoods::records() const {
  std::vector<double> all;
  for (const auto& [size, improvements, work] : records_)
    all.insert(all.end(), {size, improvements, work});
  return all;
}

Neighbourhoods::Way Neighbourhoods::draw_way(bool has_other, Random& random) const {
  // These are the chances before anything is known.
  std::array<double, kWays> weights{2, 1, has_other ? 1.0 : 0, model_.nonzeros() > 0 ? 2.0 : 0,
                                    dependents_of_.entries() >= 2 * decisions_.size() ? 4.0 : 0};
  double improvements = 1;
  Work work = 1;
  for (const Record& record : records_) {
    improvements += record.improvements;
    work += record.work;
  }
  double total = 0;
  for (std::size_t way = 0; way < kWays; ++way) {
    // Each is credited with one improvement, at the mean work for one.
    const double rate =
        (records_[way].improvements + 1) / (records_[way].work + work / improvements);
    total += weights[way] *= rate * rate;
  }
  double left = total * random.uniform();
  for (std::size_t way = kWays - 1; way > 0; --way) {
    left -= weights[way];
    if (left < 0) return static_cast<Way>(way);
  }
  return kRows;
}

void Neighbourhoods::learn(bool improved, Work work, double growth) {
  for (Record& record : records_) {
    record.improvements *= parameters.neighbourhood_memory;
    record.work *= parameters.neighbourhood_memory;
    // A way that has not been tried starts from the others' size.
    if (record.work == 0 || &record == &records_[way_])
      record.size = std::max(static_cast<double>(size_) * growth, 2.0);
  }
  records_[way_].improvements += improved ? 1 : 0;
  records_[way_].work += work;
}

std::vector<std::int32_t> Neighbourhoods::choose(const Solution& x, bool is_feasible,
                                                 const Task& task, const Presolved& problem,
                                                 Random& random) {
  way_ = is_feasible ? draw_way(task.elites.size() > 1, random) : kRows;
  size_ = static_cast<std::size_t>(
      std::min(std::round(records_[way_].size), static_cast<double>(decisions_.size())));
  reached_.clear();
  freed_.clear();
  const Rows& rows = model_.rows();
  // Most of the room is left for the rows around the violated ones.
  for (const std::int32_t row : random.permutation(is_feasible ? 0 : rows.size())) {
    if (8 * freed_.size() < size_ && rows.violation(row, x) > 0) add_row(row, size_ / 2, x, random);
  }
  if (way_ == kCrossover) {
    const Solution other = problem.to_presolved(*any_of(task.elites, random));
    for (const std::int32_t k : random.permutation(static_cast<std::int32_t>(decisions_.size()))) {
      if (other[decisions_[k]] != x[decisions_[k]] && !is_full()) add(decisions_[k]);
    }
  }
  if (way_ == kCouplings) add_along_couplings(x, random);
  if (way_ == kWindow) add_window(x, random);
  if (way_ != kRandom) add_along_rows(x, random);
  for (std::size_t tries = 0; !is_full() && tries < 50 * size_; ++tries) add_any(x, random);
  return freed_;
}

void Neighbourhoods::add(std::int32_t i) {
  if (!reached_.contains(i) && std::ranges::binary_search(decisions_, i)) freed_.push_back(i);
  reached_.set(i, true);
}

void Neighbourhoods::add_any(const Solution& x, Random& random) {
  const std::int32_t first = any_of(decisions_, random);
  const std::int32_t second = any_of(decisions_, random);
  add(x[second] != 0 ? second : first);
}

void Neighbourhoods::add_row(std::int32_t row, std::size_t most, const Solution& x,
                             Random& random) {
  const auto terms = variables_of_[row];
  const std::size_t end = std::min(freed_.size() + most, size_);
  // In a long row little can change unless a variable that is on is freed too.
  const auto order = random.permutation(static_cast<std::int32_t>(terms.size()));
  for (const std::int32_t k : order) {
    if (x[terms[k].index] != 0 && freed_.size() + most / 2 < end) add(terms[k].index);
  }
  for (std::size_t k = 0; k < order.size() && freed_.size() < end; ++k) add(terms[order[k]].index);
}

void Neighbourhoods::add_along_rows(const Solution& x, Random& random) {
  constexpr int kMostMisses = 30;
  const auto row_share =
      static_cast<std::size_t>(2 + static_cast<double>(size_) * random.between(0.05, 0.5));
  std::vector<bool> is_used(variables_of_.size());
  int misses = 0;
  for (std::size_t tries = 0;
       !is_full() && tries < 50 * (size_ + model_.size() - decisions_.size()); ++tries) {
    if (reached_.members().empty() || misses > kMostMisses) {
      add_any(x, random);
      misses = 0;
      continue;
    }
    const auto rows = rows_of_[any_of(reached_.members(), random)];
    const std::int32_t row = rows.empty() ? 0 : any_of(rows, random).index;
    const bool is_new = !rows.empty() && !is_used[row];
    misses = is_new ? 0 : misses + 1;
    if (!is_new) continue;
    is_used[row] = true;
    add_row(row, row_share, x, random);
  }
}

/// Each variable comes with its shortest row, as it can hardly move alone.
void Neighbourhoods::add_along_couplings(const Solution& x, Random& random) {
  const Matrix<double>& couplings = model_.couplings();
  add_any(x, random);
  for (std::size_t tries = 0; !is_full() && tries < 10 * size_; ++tries) {
    const std::int32_t i = any_of(reached_.members(), random);
    const auto values = couplings.stored(i);
    if (values.empty()) continue;
    std::int32_t best = random.index(std::ssize(values));
    for (std::size_t draws = 0; draws < values.size() / 4; ++draws) {
      const std::int32_t k = random.index(std::ssize(values));
      if (std::abs(values[k]) > std::abs(values[best])) best = k;
    }
    const std::int32_t j = couplings.column(i, best);
    if (reached_.contains(j)) continue;
    add(j);
    if (rows_of_[j].empty()) continue;
    const auto length = [&](Term entry) { return variables_of_[entry.index].size(); };
    add_row(std::ranges::min(rows_of_[j], {}, length).index, size_ / 4, x, random);
  }
}

/// Frees the decisions whose dependents are nearest to one value, which in a schedule is a time.
void Neighbourhoods::add_window(const Solution& x, Random& random) {
  std::span<const Term> chosen;
  while (chosen.empty()) chosen = dependents_of_[random.index(dependents_of_.size())];
  const double centre = x[any_of(chosen, random).index];
  std::vector<double> distances(decisions_.size());
  for (std::int32_t k = 0; k < dependents_of_.size(); ++k) {
    if (dependents_of_[k].empty()) distances[k] = kInfinity;
    for (const Term& term : dependents_of_[k])
      distances[k] = std::max(distances[k], std::abs(x[term.index] - centre));
  }
  for (const std::int32_t k : order_by(distances.size(), [&](auto j) { return distances[j]; })) {
    if (!is_full()) add(decisions_[k]);
  }
}

}  // namespace quboswarm
