#include "search/planner.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/tune.hpp"
#include "search/courses.hpp"

namespace quboswarm {
namespace {

constexpr std::array kKernels{Mover::tabu, Mover::anneal, Mover::bifurcation, Mover::feasible};

}  // namespace

Planner::Planner(const Landscape& landscape, const MoverBackend& backend,
                 const std::vector<Mover>& movers, std::uint64_t seed,
                 const std::vector<Bits>& starts)
    : landscape_(landscape), seed_(seed), archive_(landscape) {
  for (const Mover mover : movers) record(mover).allowed = true;
  for (const Mover kernel : kKernels) {
    if (record(kernel).allowed || kernel != Mover::feasible)
      record(kernel).step_work = backend.step_work(kernel);
    record(kernel).score = TUNE(PRIOR0, 0.3);
  }
  // Until outcomes say more: annealing where it moves a whole pack at once, and else tabu.
  Mover favourite = backend.particles(Mover::anneal) > backend.particles(Mover::tabu)
                        ? Mover::anneal
                        : Mover::tabu;
  if (!landscape.structure.empty() && landscape.structure.rows.distinct)
    favourite = Mover::feasible;
  if (!record(favourite).allowed) favourite = movers.front();
  record(favourite).score = TUNE(PRIOR1, 0.8);
  record(Mover::follow).score = TUNE(PRIORF, 0.3);
  first_work_ = shortest_flight(landscape, favourite) * record(favourite).step_work;

  for (const Bits& x : starts) {
    Candidate start{0, landscape.from_model(x)};
    start.energy = landscape.energy(start.x);
    starts_.push_back(std::make_shared<const Candidate>(start));
    archive_.add(std::move(start));
  }
}

std::array<double, kMovers> Planner::shares() {
  const double kSharpness = TUNE(SHARP, 6);
  const double kLeast = TUNE(LEAST, 0.03);
  std::array<double, kMovers> shares{};
  const auto follow = static_cast<std::size_t>(Mover::follow);
  for (std::size_t k = 0; k < kMovers; ++k) {
    if (records_[k].allowed && k != follow) shares[k] = std::exp(kSharpness * records_[k].score);
  }
  if (records_[follow].allowed && !archive_.empty()) {
    shares[follow] = TUNE(F0, 0.2) + TUNE(F1, 0.5) * records_[follow].score;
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

Turn Planner::plan() {
  // A share of all the work so far, which shrinks: the total grows as a power of the turns.
  const double turns_to_double = TUNE(G0, 4) + static_cast<double>(planned_) / TUNE(G1, 8);
  const Work work = std::max(first_work_, work_ / turns_to_double);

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
            .start = planned_ < std::ssize(starts_) ? starts_[planned_] : nullptr};
  ++planned_;
  work_ += work;
  return turn;
}

void Planner::rate(Mover mover, Energy energy) {
  const std::size_t kRemembered = TUNE(REM, 6);
  const double kRate = TUNE(RATE, 0.3);
  double wins = 0;
  double duels = 0;
  for (const Finish& other : recent_) {
    if (other.mover == mover || other.energy == energy) continue;
    wins += energy < other.energy ? 1 : 0;
    ++duels;
  }
  if (duels > 0) record(mover).score += kRate * (wins / duels - record(mover).score);
  recent_.push_back({mover, energy});
  if (recent_.size() > kRemembered) recent_.pop_front();
}

void Planner::learn(const Turn& turn, Outcome outcome) {
  if (outcome.found.empty()) return;
  if (getenv("DBG2"))
    fprintf(stderr,
            "m%d/%d work %.0fus steps %ld own %ld merged %ld best %ld | %.2f %.2f %.2f %.2f %.2f\n",
            (int)turn.mover, (int)turn.kernel, outcome.work / 1e3, outcome.steps,
            outcome.own_energy, outcome.found[0].energy,
            archive_.empty() ? 0 : archive_.members()[0]->energy, records_[0].score,
            records_[1].score, records_[2].score, records_[3].score, records_[4].score);
  work_ += outcome.work - turn.work;
  record(turn.kernel).step_work = outcome.kernel_work / static_cast<double>(outcome.steps);
  if (turn.mover == Mover::follow) {
    const bool improved = outcome.found[0].energy < turn.leaders[0]->energy;
    double& score = record(Mover::follow).score;
    score += TUNE(FRATE, 0.25) * ((improved ? 1 : 0) - score);
  } else if (!turn.start) {
    rate(turn.mover, outcome.own_energy);
  }
  outcome.found.resize(std::min<std::size_t>(outcome.found.size(), 2));
  for (Candidate& candidate : outcome.found) archive_.add(std::move(candidate));
}

}  // namespace quboswarm
