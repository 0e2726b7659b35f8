#include "mixed/branch_and_cut.hpp"

namespace quboswarm {

void BranchAndCut::begin_round() {
  known_ = context_.incumbent.best_feasible();
  if (known_) points_.insert(points_.begin(), formulation_.problem.to_presolved(*known_));
  Checkpoint checkpoint(context_.stop);
  linearisation_ = std::make_unique<Linearisation>(formulation_.model, points_, checkpoint);
  LinearProgram program = std::move(linearisation_->program);
  if (known_) program.start = linearisation_->lift(points_[0]);
  program.seed = context_.seed;
  program.seconds = context_.stop.seconds_left();
  LinearRun::Hooks hooks{
      .on_solution = [this](Solution x) { take_solution(linearisation_->read(std::move(x))); },
      .on_bound = [this](double bound) { take_bound(linearisation_->cost_below(bound)); },
      .next_start = [this] { return next_start(); },
      .on_end = [this](const LinearAnswer& answer) { conclude(answer); }};
  run_ = std::make_unique<LinearRun>(context_.linear, std::move(program), std::move(hooks));
}

bool BranchAndCut::end_round() {
  constexpr int kMostIdleRounds = 3;
  run_.reset();
  return kind() == Linearisation::Kind::relaxation && bound_ < kInfinity &&
         ++idle_rounds_ <= kMostIdleRounds;
}

// The solver's thread may go on briefly after a stop, which must change nothing.
void BranchAndCut::take_solution(Solution x) {
  if (x == last_ || context_.stop.reason()) return;
  last_ = x;
  Scored found = formulation_.problem.restore(std::move(x));
  if (context_.model.domains().any_continuous()) {
    Halt halt(context_.stop);
    found = finisher_.finish(std::move(found), kInfinity,
                             std::max(parameters.mip_delay, 1000 * formulation_.pass), halt);
    finisher_.release();
  }
  finished_ = formulation_.problem.to_presolved(found);
  const auto best = context_.incumbent.best();
  if (!best || Score{found.violation, found.cost + tolerance(found.cost)} < *best) {
    if (found.feasible()) own_best_ = found.cost;
    idle_rounds_ = 0;
    context_.share(found);
  }
  context_.incumbent.offer(std::move(found), name_);
  context_.stop_if_enough();
}

void BranchAndCut::take_bound(double cost) {
  if (cost == -kInfinity || context_.stop.reason()) return;
  Incumbent& incumbent = context_.incumbent;
  incumbent.expect_inexact_proofs();
  const auto best = incumbent.best_feasible();
  if (cost == kInfinity) {
    bound_ = cost;
    if (!best) incumbent.prove_infeasible(name_);
    return;
  }
  if (context_.model.has_integer_costs()) cost = std::ceil(cost - 1e-12 * std::abs(cost) - 1e-3);
  if (cost > bound_ + tolerance(cost) / 10) idle_rounds_ = 0;
  bound_ = std::max(bound_, cost);
  incumbent.raise_bound(cost, name_);
  if (best && best->cost <= cost + tolerance(best->cost)) incumbent.prove_optimal(name_);
  context_.stop_if_enough();
}

Solution BranchAndCut::next_start() {
  const auto best = context_.incumbent.best_feasible();
  if (!best || std::exchange(known_, best) == best) return {};
  return linearisation_->lift(formulation_.problem.to_presolved(*best));
}

void BranchAndCut::conclude(const LinearAnswer& answer) {
  if (context_.stop.reason()) return;
  if (!answer.x.empty()) {
    take_solution(linearisation_->read(answer.x));
    points_.insert(points_.end(), {last_, finished_});
  }
  take_bound(linearisation_->cost_below(answer));
}

/// A solution is called optimal if the bound leaves none that is better by more than this. A large
/// offset must not hide differences between the terms.
double BranchAndCut::tolerance(double cost) const {
  const Model& model = context_.model;
  if (model.has_integer_costs()) return 0;
  const double size = std::min(std::abs(cost), std::abs(cost - model.sense() * model.offset()));
  const double share = model.domains().any_continuous() ? kFeasibilityTolerance : 1e-9;
  const double hidden =
      linearisation_ ? std::min(2 * linearisation_->error, 1e-7 * formulation_.typical_cost) : 0;
  return share * size + 0x1p-48 * std::abs(cost) + hidden;
}

}  // namespace quboswarm
