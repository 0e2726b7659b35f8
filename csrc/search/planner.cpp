#include "search/planner.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/flip_rules.hpp"
#include "search/courses.hpp"
#include "search/merge.hpp"

namespace quboswarm {
namespace {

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
    if (record(kernel).allowed || kernel != Mover::feasible)
      record(kernel).step_work = backend.step_work(kernel);
    record(kernel).score = landscape.n > kOpenContest && !landscape.has_sparse() ? 0.6 : 0.3;
  }
  // Until outcomes say more: annealing where it moves a whole pack at once, and else tabu.
  Mover favourite = backend.particles(Mover::anneal) > backend.particles(Mover::tabu)
                        ? Mover::anneal
                        : Mover::tabu;
  if (record(Mover::feasible).allowed && landscape.structure.rows.distinct)
    favourite = Mover::feasible;
  if (!record(favourite).allowed) favourite = movers.front();
  record(favourite).score = 0.8;
  record(Mover::follow).score = 0.3;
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

std::array<double, kMovers> Planner::shares() {
  constexpr double kSharpness = 6;
  constexpr double kLeast = 0.03;
  std::array<double, kMovers> shares{};
  const auto follow = static_cast<std::size_t>(Mover::follow);
  for (std::size_t k = 0; k < kMovers; ++k) {
    if (records_[k].allowed && k != follow) shares[k] = std::exp(kSharpness * records_[k].score);
  }
  if (repeats_ >= 2 * kStale) {
    // The favourite is stuck. The mover that has come closest to it may see other valleys.
    const auto favourite =
        static_cast<std::size_t>(std::ranges::max_element(shares) - shares.begin());
    const auto closeness = [&](std::size_t k) {
      return shares[k] == 0 || k == favourite ? kMaxGain<Energy> : records_[k].best;
    };
    std::size_t challenger = 0;
    for (std::size_t k = 1; k < kMovers; ++k)
      challenger = closeness(k) < closeness(challenger) ? k : challenger;
    if (shares[challenger] > 0) shares[challenger] = shares[favourite];
  }
  if (records_[follow].allowed && !archive_.empty()) {
    const double score = records_[follow].score;
    shares[follow] = 0.12 + (merges_well(landscape_) ? 0.65 * std::sqrt(score) : 0.5 * score);
    if (repeats_ >= kStale) shares[follow] = std::max(shares[follow], 0.55);
  }
  const double sum = std::accumulate(shares.begin(), shares.end(), -shares[follow]);
  for (std::size_t k = 0; k < kMovers; ++k) {
    if (records_[k].allowed && k != follow)
      shares[k] = (1 - shares[follow]) * std::max(shares[k] / sum, kLeast);
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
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
  const double at_first = landscape_.n >= kLarge && !landscape_.has_dense() ? 1.5 : 3;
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
