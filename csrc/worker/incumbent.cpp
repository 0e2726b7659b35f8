#include "worker/incumbent.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/checks.hpp"

namespace quboswarm {
namespace {

double relative_gap(double objective, double bound) {
  return objective == bound ? 0 : std::abs(objective - bound) / std::abs(objective);
}

}  // namespace

std::optional<double> Result::gap() const {
  return bound && feasible ? std::optional(relative_gap(objective, *bound)) : std::nullopt;
}

Incumbent::Incumbent(const Model& model, const Options& options, Stop& stop, Log& log)
    : model_(model), options_(options), stop_(stop), log_(log) {}

bool Incumbent::offer(Scored solution, std::string_view by) {
  const Score score = solution;
  const Lock lock(mutex_);
  if (score > cutoff()) return false;
  ensure(model_.domains().contain(solution.x), "a solution is outside its bounds");
  if (score.feasible() && !kept_.empty() && !best()->feasible()) kept_.clear();
  if (model_.domains().any_continuous()) {
    const auto is_twin = [&](const Kept& kept) { return is_same(kept->x, solution.x); };
    const auto prevails = [&](const Kept& kept) {
      return is_twin(kept) && (*kept != score ? *kept < score : kept->x <= solution.x);
    };
    if (std::ranges::any_of(kept_, prevails)) return false;
    std::erase_if(kept_, is_twin);
  }
  kept_.insert(std::make_shared<const Scored>(std::move(solution)));
  if (std::ssize(kept_) > options_.solutions) kept_.erase(std::prev(kept_.end()));
  if (record_ && score >= *record_) return false;

  record_ = score;
  if (score.feasible()) {
    trace_.push_back({stop_.seconds(), model_.sense() * score.cost});
    note_change("incumbent", trace_.back().objective, by);
  } else {
    note_change("violation", score.violation, by);
  }
  return true;
}

/// Solutions that differ only by the accuracy of their real values count as one.
bool Incumbent::is_same(const Solution& a, const Solution& b) const {
  constexpr double kShare = 1e-5;
  double size = 0;
  double distance = 0;
  for (std::int32_t i = 0; i < model_.size(); ++i) {
    if (!model_.domains()[i].continuous && a[i] != b[i]) return false;
    if (!model_.domains()[i].continuous) continue;
    size = std::max({size, std::abs(a[i]), std::abs(b[i])});
    distance = std::max(distance, std::abs(a[i] - b[i]));
  }
  return distance <= kShare * size + kFeasibilityTolerance;
}

void Incumbent::clear() {
  const Lock lock(mutex_);
  kept_.clear();
}

void Incumbent::raise_bound(double cost, std::string_view by, bool reported) {
  const Lock lock(mutex_);
  if (is_withdrawn_) return;
  bound_ = std::max(cost, bound_.value_or(cost));
  check_proofs();
  if (is_inexact_) cost = std::min(cost, bound_.value_or(cost));
  if (is_withdrawn_ || !reported || (reported_bound_ && cost <= *reported_bound_)) return;
  reported_bound_ = cost;
  bound_trace_.push_back({stop_.seconds(), model_.sense() * cost});
  note_change("bound", model_.sense() * cost, by);
}

void Incumbent::prove_optimal(std::string_view by) {
  const Lock lock(mutex_);
  ensure(record_ && record_->feasible(), "a proof of optimality has no feasible solution");
  if (is_withdrawn_ || std::exchange(proven_, true)) return;
  note_change("optimal", {}, by);
}

void Incumbent::prove_infeasible(std::string_view by) {
  const Lock lock(mutex_);
  if (!is_withdrawn_ && !std::exchange(infeasible_, true)) note_change("infeasible", {}, by);
}

void Incumbent::prove_unbounded(std::string_view by) {
  const Lock lock(mutex_);
  ensure(record_ && record_->feasible(), "a proof of unboundedness has no feasible solution");
  unbounded_ = true;
  stop_.request(Status::unbounded);
  note_change("unbounded", {}, by);
}

void Incumbent::expect_inexact_proofs() {
  const Lock lock(mutex_);
  is_inexact_ = true;
}

void Incumbent::prove_exhausted(std::string_view by) {
  const Lock lock(mutex_);
  // A search that was stopped has passed over solutions unseen.
  if (stop_.reason()) return;
  if (record_ && record_->feasible()) {
    // The proof is the reason, so that a limit which cuts the k best short can take its place.
    stop_.request(Status::optimal);
    note_change("optimal", {}, by);
  } else if (infeasible_) {
    stop_.request(Status::converged);
  } else {
    prove_infeasible(by);
  }
}

void Incumbent::note_change(std::string_view topic, std::optional<double> number,
                            std::string_view by) {
  check_proofs();
  ++changes_;
  if (topic != "violation") stop_.poll_soon();
  if (!log_.on()) return;
  std::string what = text(number ? shortest(*number) : "proven", " by ", by);
  if (number && reported_bound_ && record_ && record_->feasible()) {
    what += ", gap " + percent(relative_gap(record_->cost, *reported_bound_));
  }
  log_.event(topic, what);
}

void Incumbent::check_proofs() {
  if (!record_ || !record_->feasible()) return;
  if (is_inexact_ && (infeasible_ || bound_ > record_->cost)) {
    // A solution may gain this much from the feasibility tolerance.
    constexpr double kShare = 1e-5;
    const double cost = record_->cost;
    is_withdrawn_ =
        infeasible_ || bound_ > cost + kShare * (std::abs(cost) + 1) + model_.rounding();
    bound_ = cost;
    reported_bound_ = std::min(reported_bound_, bound_);
    std::erase_if(bound_trace_,
                  [&](const Improvement& step) { return model_.sense() * step.objective > cost; });
    if (!is_withdrawn_) return;
    bound_ = reported_bound_ = std::nullopt;
    proven_ = infeasible_ = false;
    if (log_.on()) log_.event("bound", "withdrawn, as a solution contradicts it");
  }
  ensure(!infeasible_, "a solution is feasible although none was proven to be");
  if (bound_ <= record_->cost) return;
  ensure(bound_ <= record_->cost + model_.rounding(), "a bound passes the incumbent");
}

std::shared_ptr<const Scored> Incumbent::best() const {
  const Lock lock(mutex_);
  return kept_.empty() ? nullptr : *kept_.begin();
}

std::shared_ptr<const Scored> Incumbent::best_feasible() const {
  const auto first = best();
  return first && first->feasible() ? first : nullptr;
}

std::vector<std::shared_ptr<const Scored>> Incumbent::solutions() const {
  const Lock lock(mutex_);
  return {kept_.begin(), kept_.end()};
}

Score Incumbent::cutoff() const {
  constexpr double kAny = std::numeric_limits<double>::infinity();
  const Lock lock(mutex_);
  if (std::ssize(kept_) == options_.solutions) return **kept_.rbegin();
  return {kept_.empty() || !(*kept_.begin())->feasible() ? kAny : 0, kAny};
}

std::optional<double> Incumbent::enough() const {
  const Lock lock(mutex_);
  // Any number is greater than no number.
  std::optional<double> cost;
  if (options_.solutions == 1) cost = proven_ && record_ ? record_->cost : bound_;
  return options_.target ? std::max(cost, {model_.sense() * *options_.target}) : cost;
}

bool Incumbent::is_enough(const Score& score) const {
  return score.feasible() && (score.cost <= enough() || is_within_gap(score.cost));
}

void Incumbent::heed_gap() {
  const Lock lock(mutex_);
  heeds_gap_ = true;
}

bool Incumbent::is_within_gap(double cost) const {
  const Lock lock(mutex_);
  if (!options_.gap || !heeds_gap_) return false;
  if (is_optimal()) return cost <= best()->cost;
  return reported_bound_ && relative_gap(cost, *reported_bound_) <= *options_.gap;
}

bool Incumbent::is_optimal() const {
  const Lock lock(mutex_);
  return proven_ || stop_.reason() == Status::optimal ||
         (!kept_.empty() && best()->feasible() && best()->cost <= bound_);
}

bool Incumbent::is_infeasible() const {
  const Lock lock(mutex_);
  return infeasible_;
}

std::int64_t Incumbent::changes() const {
  const Lock lock(mutex_);
  return changes_;
}

std::optional<double> Incumbent::objective_bound() const {
  if (unbounded_) return std::nullopt;
  if (is_optimal()) return model_.sense() * best()->cost;
  return reported_bound_ && !infeasible_ ? std::optional(model_.sense() * *reported_bound_)
                                         : std::nullopt;
}

Status Incumbent::status() const {
  if (unbounded_) return Status::unbounded;
  // A proof must hold at the usual tolerance too, and tiny rows have less than that.
  if (infeasible_ && !model_.rows().any_tiny()) return Status::infeasible;
  // A caller who set a target or asked for a stop is told of that.
  const Status reason = stop_.reason().value_or(Status::converged);
  const bool met_target = reason == Status::target && options_.target &&
                          best()->cost <= model_.sense() * *options_.target;
  if (met_target || reason == Status::stopped) return reason;
  if (is_optimal()) return Status::optimal;
  if (reason != Status::target) return reason;
  // A gap above 1 may widen again, if a last improvement brings the objective nearer to zero.
  return is_within_gap(best()->cost) ? Status::gap : Status::converged;
}

Progress Incumbent::progress(detail::Snapshot& snapshot) const {
  const Lock lock(mutex_);
  const Score score = *best();
  snapshot.solution = best_feasible();
  snapshot.has_reals = model_.domains().any_continuous();
  const double cost = score.feasible() ? score.cost : std::numeric_limits<double>::infinity();
  return {model_.sense() * cost, stop_.seconds(), 0, objective_bound(), &snapshot};
}

Point Progress::point() const {
  return snapshot != nullptr && snapshot->solution ? snapshot->solution->x : Point();
}

Values Progress::x() const {
  const Point x = snapshot != nullptr && !snapshot->has_reals ? point() : Point();
  return {x.begin(), x.end()};
}

void Incumbent::report(Result& result) const {
  const Lock lock(mutex_);
  const double sense = model_.sense();
  const bool has_reals = model_.domains().any_continuous();
  const bool narrow = model_.domains().narrow() && !has_reals;
  for (const Kept& kept : kept_) {
    result.objectives.push_back(sense * kept->cost);
    if (has_reals) {
      result.points.push_back(kept->x);
      continue;
    }
    Values values(kept->x.begin(), kept->x.end());
    if (narrow) result.solutions.emplace_back(values.begin(), values.end());
    if (!narrow) result.wide_solutions.push_back(values);
    if (kept == *kept_.begin()) result.values = std::move(values);
  }
  if (narrow) result.x = result.solutions.front();
  if (has_reals) result.point = result.points.front();
  result.objective = result.objectives.front();
  if (is_withdrawn_) {
    result.warnings.emplace_back(
        "a solution contradicted the linear solver's proof, so there is no bound; the problem may "
        "be badly scaled");
  }
  result.bound = objective_bound();
  if (result.bound) result.bound_trace = bound_trace_;
  if (result.bound && (bound_trace_.empty() || bound_trace_.back().objective != *result.bound)) {
    result.bound_trace.push_back({stop_.seconds(), *result.bound});
  }
  result.status = status();
  result.violations = model_.violations(best()->x);
  result.feasible = result.violations.empty();
  if (!result.feasible) return;

  // The trace ends at the answer, even where that is not the best that was ever seen.
  const auto reached = std::ranges::find_if(
      trace_, [&](const Improvement& step) { return sense * step.objective <= best()->cost; });
  result.trace.assign(trace_.begin(), reached);
  result.trace.push_back({reached->seconds, result.objective});
}

}  // namespace quboswarm
