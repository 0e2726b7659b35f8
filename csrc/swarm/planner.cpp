#include "swarm/planner.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace quboswarm {
namespace {

Work shortest_turn(const Prospect& prospect) {
  // On a huge problem, a rough answer soon is worth more than a better one late.
  constexpr Work kSoon = 1e8;
  return std::min(std::max(prospect.fewest_steps * prospect.step_work, 2 * prospect.overhead),
                  kSoon);
}

/// By more than rounding.
bool is_clearly_below(Score a, Score b) {
  return Score{a.violation, a.cost + 1e-12 * std::abs(a.cost)} < b;
}

auto& part(auto& share, bool following) { return following ? share.following : share.fresh; }

}  // namespace

Planner::Planner(std::vector<Prospect> prospects, Archive& archive, Terms terms)
    : prospects_(std::move(prospects)),
      archive_(archive),
      terms_(std::move(terms)),
      standings_(prospects_),
      credits_(prospects_.size()) {
  for (const Leader& start : terms_.starts) archive_.add(*start);
  if (!archive_.members().empty()) best_ = *archive_.members()[0];
}

Work Planner::budget() const {
  // A best that several turns have found is likely the last. Otherwise it takes longer to tell.
  constexpr int kEnoughWitnesses = 4;
  constexpr Work kBrief = 5e8;
  const Work wanted = witnesses_ >= kEnoughWitnesses
                          ? 4 * improved_at_
                          : std::max(10 * improved_at_, std::min(20 * terms_.budget, kBrief));
  return std::max(terms_.budget, std::min(wanted, terms_.most));
}

Work Planner::full_turn() const {
  // A share of all the work so far, which shrinks: the total grows as a power of the turns.
  const Prospect& champion = prospects_[standings_.champion()];
  const auto particles = static_cast<double>(terms_.breadth.at(work_));
  const double width = std::max(1.0, particles / Breadth::kDefault);
  const Work grown = work_ / (width / champion.growth + full_turns_ / 10);
  // Toward the end of a budget, turns shorten again, so that the threads finish together.
  const Work all = budget();
  const Work fitting = std::clamp(2 * (all - work_), all / 16, all / 2) / particles;
  return std::max(shortest_turn(champion), std::min(grown, fitting));
}

Planner::Plan Planner::choose(const std::vector<Standings::Share>& shares, Work full) const {
  // From this share on, a mover's turns are of full length.
  constexpr double kLargeShare = 0.25;
  Plan plan{};
  Work soonest = std::numeric_limits<Work>::infinity();
  for (std::size_t mover = 0; mover < shares.size(); ++mover) {
    const double whole = shares[mover].fresh + shares[mover].following;
    const Work length =
        std::max(shortest_turn(prospects_[mover]), full * std::min(1.0, whole / kLargeShare));
    for (const bool following : {false, true}) {
      const double share = part(shares[mover], following);
      if (share == 0) continue;
      const Work wait = (length - part(credits_[mover], following)) / share;
      if (wait >= soonest) continue;
      soonest = wait;
      plan = {mover, {.following = following, .work = length}};
    }
  }
  return plan;
}

Planner::Plan Planner::plan() {
  const Work full = full_turn();
  const auto shares = standings_.shares(!archive_.members().empty());
  Plan plan = encore_ ? *encore_ : choose(shares, full);
  encore_.reset();
  Turn& turn = plan.turn;
  for (std::size_t mover = 0; mover < shares.size(); ++mover) {
    credits_[mover].fresh += shares[mover].fresh * turn.work;
    credits_[mover].following += shares[mover].following * turn.work;
  }
  part(credits_[plan.mover], turn.following) -= turn.work;

  turn.seed = random_key(terms_.seed, planned_, 0);
  turn.step_work = prospects_[plan.mover].step_work;
  turn.leaders = archive_.members();
  if (planned_ < std::ssize(terms_.starts)) turn.start = terms_.starts[planned_];
  ++planned_;
  full_turns_ += std::min(1.0, turn.work / full);
  work_ += turn.work;
  return plan;
}

void Planner::learn(const Plan& plan, Outcome outcome) {
  if (outcome.found.empty()) return;
  const Turn& turn = plan.turn;
  work_ += outcome.work - turn.work;
  part(credits_[plan.mover], turn.following) -= outcome.work - turn.work;
  prospects_[plan.mover].step_work = outcome.step_work;
  if (turn.following) {
    standings_.note_following(plan.mover, outcome.found[0] < *turn.leaders[0]);
  } else if (!turn.start && standings_.note_fresh(plan.mover, outcome.work, outcome.own)) {
    encore_ = Plan{plan.mover, {.work = turn.work}};
  }
  learnt_ += outcome.work;
  const auto& members = archive_.members();
  // The archive may also have improved through another planner.
  const Score best =
      members.empty() ? outcome.found[0] : std::min<Score>(outcome.found[0], *members[0]);
  if (!best_ || is_clearly_below(best, *best_)) {
    improved_at_ = learnt_;
    witnesses_ = 0;
  }
  best_ = best;
  witnesses_ += !turn.following && !is_clearly_below(best, outcome.own) ? 1 : 0;
  // Those after the turn's own best depend on what other threads had found.
  for (Scored& solution : outcome.found) {
    const bool last = solution == outcome.own;
    archive_.add(std::move(solution));
    if (last) break;
  }
}

}  // namespace quboswarm
