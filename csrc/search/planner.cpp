#include "search/planner.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/flip_rules.hpp"
#include "search/courses.hpp"
#include "search/merge.hpp"

namespace quboswarm {
namespace {

// Scores before any outcome.
constexpr double kUnproven = 0.3;
constexpr double kContender = 0.6;
constexpr double kFavourite = 0.8;
/// How far one outcome moves a score.
constexpr double kRate = 0.3;
/// After this many repeats of the best, the movers that win are stuck, or done.
constexpr std::int64_t kStale = 3;

constexpr std::array kKernels{Mover::tabu, Mover::anneal, Mover::bifurcation, Mover::feasible};

}  // namespace

Planner::Planner(const Landscape& landscape, const MoverBackend& backend,
                 const std::vector<Mover>& movers, const Budget& budget, std::uint64_t seed,
                 const std::vector<Bits>& starts)
    : landscape_(landscape), budget_(budget), seed_(seed), archive_(landscape) {
  for (const Mover mover : movers) record(mover).allowed = true;
  // On large dense problems any mover may win, so all are tried early.
  constexpr std::int32_t kOpenContest = 1000;
  for (const Mover kernel : kKernels) {
    if (record(kernel).allowed) record(kernel).step_work = backend.step_work(kernel);
    record(kernel).score =
        landscape.n > kOpenContest && !landscape.has_sparse() ? kContender : kUnproven;
  }
  // Until outcomes say more: annealing where it moves a whole pack at once, and else tabu.
  Mover favourite = backend.particles(Mover::anneal) > backend.particles(Mover::tabu)
                        ? Mover::anneal
                        : Mover::tabu;
  if (record(Mover::feasible).allowed && landscape.structure.rows.distinct) {
    favourite = Mover::feasible;
  }
  if (!record(favourite).allowed) favourite = movers.front();
  record(favourite).score = kFavourite;
  record(Mover::follow).score = kUnproven;
  // On a huge problem, a rough answer soon is worth more than a better one late.
  constexpr Work kSoon = 1e8;
  first_work_ =
      std::min(shortest_flight(landscape, favourite) * record(favourite).step_work, kSoon);

  for (const Bits& x : starts) {
    Candidate start{0, landscape.from_model(x)};
    start.energy = landscape.energy(start.x);
    starts_.push_back(std::make_shared<const Candidate>(start));
    archive_.add(std::move(start));
  }
}

Planner::Shares Planner::fresh_weights() const {
  constexpr double kSharpness = 6;
  Shares weights{};
  for (const Mover kernel : kKernels) {
    const Record& known = records_[index_of(kernel)];
    if (known.allowed) weights[index_of(kernel)] = std::exp(kSharpness * known.score);
  }
  // On a grid, single flips are no alternative.
  if (repeats_ < 2 * kStale || !landscape_.structure.columns.groups.empty()) return weights;

  // The favourite is stuck. The mover that has come closest to it may see other valleys.
  const Mover favourite =
      std::ranges::max(kKernels, {}, [&](Mover m) { return weights[index_of(m)]; });
  const Mover challenger = std::ranges::min(kKernels, {}, [&](Mover m) {
    const Record& known = records_[index_of(m)];
    return known.allowed && m != favourite ? known.best : kMaxGain<Energy>;
  });
  if (weights[index_of(challenger)] > 0)
    weights[index_of(challenger)] = weights[index_of(favourite)];
  return weights;
}

/// It grows with success, faster where pieces merge. A stuck search tries its other leaders.
double Planner::follow_share() const {
  constexpr double kLeast = 0.12;
  constexpr double kWhenStale = 0.55;
  const Record& follow = records_[index_of(Mover::follow)];
  if (!follow.allowed || archive_.empty()) return 0;
  const double earned =
      merges_well(landscape_) ? 0.65 * std::sqrt(follow.score) : 0.5 * follow.score;
  return std::max(kLeast + earned, repeats_ >= kStale ? kWhenStale : 0);
}

Planner::Shares Planner::shares() const {
  constexpr double kLeast = 0.03;
  const auto sum_of = [](const Shares& all) {
    return std::accumulate(all.begin(), all.end(), 0.0);
  };
  Shares shares = fresh_weights();
  const double weight = sum_of(shares);
  const double following = follow_share();
  for (double& share : shares) {
    if (share > 0) share = (1 - following) * std::max(share / weight, kLeast);
  }
  shares[index_of(Mover::follow)] = following;
  const double total = sum_of(shares);
  for (double& share : shares) share /= total;
  return shares;
}

Mover Planner::follow_kernel() {
  const auto standing = [&](Mover mover) {
    return record(mover).allowed ? record(mover).score : -1;
  };
  return std::ranges::max({Mover::tabu, Mover::anneal, Mover::feasible}, {}, standing);
}

Work Planner::next_work() const {
  // A share of all the work so far, which shrinks: the total grows as a power of the turns. A large
  // sparse problem gains most from a few long anneals, and others from restarts.
  constexpr std::int32_t kLarge = 2500;
  const double at_first = landscape_.n >= kLarge && landscape_.has_sparse() ? 1.5 : 3;
  const auto particles = static_cast<double>(budget_.particles);
  const double width = std::max(1.0, particles / Budget::kDefaultParticles);
  const Work grown = work_ / (at_first * width + static_cast<double>(planned_) / 10);
  // Toward the end of a budget, turns shorten again, so that the threads finish together.
  const Work left = budget_.work - work_;
  const Work fitting = std::clamp(2 * left, budget_.work / 16, budget_.work / 2) / particles;
  return std::max(first_work_, std::min(grown, fitting));
}

Turn Planner::plan() {
  const Work work = next_work();
  const auto share = shares();
  std::size_t chosen = kMovers;
  for (std::size_t k = 0; k < kMovers; ++k) {
    if (share[k] == 0) continue;
    records_[k].credit += share[k];
    if (chosen == kMovers || records_[k].credit > records_[chosen].credit) chosen = k;
  }
  records_[chosen].credit -= 1;

  const auto mover = static_cast<Mover>(chosen);
  const Mover kernel = mover == Mover::follow ? follow_kernel() : mover;
  Turn turn{.mover = mover,
            .kernel = kernel,
            .seed = random_key(seed_, planned_, 0),
            .work = work,
            .step_work = record(kernel).step_work,
            .leaders = archive_.members(),
            .start = planned_ < std::ssize(starts_) ? starts_[planned_] : nullptr,
            .stale = repeats_ >= kStale};
  ++planned_;
  work_ += work;
  return turn;
}

void Planner::rate(Mover mover, Energy energy) {
  constexpr std::size_t kRemembered = 6;
  double wins = 0;
  double duels = 0;
  for (const Finish& other : recent_) {
    if (other.mover == mover || other.energy == energy) continue;
    wins += energy < other.energy ? 1 : 0;
    ++duels;
  }
  if (duels > 0) record(mover).score += kRate * (wins / duels - record(mover).score);
  record(mover).best = std::min(record(mover).best, energy);
  recent_.push_back({mover, energy});
  if (recent_.size() > kRemembered) recent_.pop_front();
}

void Planner::learn(const Turn& turn, Outcome outcome) {
  if (outcome.found.empty()) return;
  work_ += outcome.work - turn.work;
  record(turn.kernel).step_work = outcome.kernel_work / static_cast<double>(outcome.steps);
  const Energy best = archive_.empty() ? kMaxGain<Energy> : archive_.members()[0]->energy;
  if (outcome.found[0].energy < best) repeats_ = 0;
  if (outcome.own_energy == best && turn.mover != Mover::follow) ++repeats_;
  if (turn.mover == Mover::follow) {
    const bool improved = outcome.found[0].energy < turn.leaders[0]->energy;
    double& score = record(Mover::follow).score;
    score += kRate * ((improved ? 1 : 0) - score);
  } else if (!turn.start) {
    rate(turn.mover, outcome.own_energy);
  }
  outcome.found.resize(std::min<std::size_t>(outcome.found.size(), 2));
  for (Candidate& candidate : outcome.found) archive_.add(std::move(candidate));
}

}  // namespace quboswarm
