#include "search/turn.hpp"

#include <algorithm>
#include <cmath>

#include "core/tune.hpp"
#include "search/courses.hpp"
#include "search/follow.hpp"
#include "search/merge.hpp"

namespace quboswarm {
namespace {

/// Merges a pack's runners-up into its best, for as long as that gains.
Work merge_pack(const Landscape& landscape, std::vector<Candidate>& found, Work budget,
                Halt& halt) {
  const int kPatience = TUNE(PAT, 3);
  Work work = 0;
  int idle = 0;
  for (std::size_t k = 1; k < found.size() && idle < kPatience && work < budget; ++k) {
    const Energy before = found[0].energy;
    work += merge(landscape, found[0], found[k].x, halt);
    idle = found[0].energy < before ? 0 : idle + 1;
    if (halt.requested()) break;
  }
  return work;
}

/// A short tabu search from the best, for the soft variables that cooling left wrong.
Work polish(const TurnRules& rules, Landing& landing, MoverBackend& backend, Random& random,
            Halt& halt) {
  Candidate& best = landing.found[0];
  const double affordable = TUNE(POLW, 0.25) * landing.work / backend.step_work(Mover::tabu);
  const auto steps =
      static_cast<std::int64_t>(std::min(affordable, TUNE(POLN, 1) * rules.landscape.n));
  if (steps < rules.landscape.n / 16) return 0;
  Flight flight = plan_flight(rules.landscape, Mover::tabu, steps, &best.x, random);
  flight.target = rules.target;
  Landing polished = backend.fly(flight, halt);
  if (!polished.found.empty()) best = std::move(polished.found[0]);
  return polished.work;
}

void keep_best(std::vector<Candidate>& kept, std::vector<Candidate> found, std::size_t wanted) {
  std::ranges::move(found, std::back_inserter(kept));
  std::ranges::stable_sort(kept, {}, &Candidate::energy);
  if (kept.size() > wanted) kept.resize(wanted);
}

}  // namespace

Outcome take_turn(const Turn& turn, const TurnRules& rules, MoverBackend& backend, Halt& halt) {
  const Landscape& landscape = rules.landscape;
  const bool merging = rules.may_merge && merges_well(landscape);
  const bool following = turn.mover == Mover::follow;
  Random random(turn.seed);
  Outcome outcome;
  const auto reached = [&] {
    return !outcome.found.empty() && outcome.found[0].energy <= rules.target;
  };

  // Some kernels do better with several flights than with one long one.
  const double steps = std::max(turn.work / turn.step_work, 1.0);
  const double flights =
      std::ceil(steps / longest_flight(landscape, turn.kernel, following, steps));
  for (double k = 0; k < flights && !reached() && (k == 0 || !halt.requested()); ++k) {
    Bits walked;
    if (following) walked = follow(landscape, turn.leaders, turn.kernel, random);
    const Bits* const start = following ? &walked : turn.start && k == 0 ? &turn.start->x : nullptr;
    Flight flight =
        plan_flight(landscape, turn.kernel, std::llround(steps / flights), start, random);
    flight.target = rules.target;
    // Unpacking and merging a lane costs about as much as this many sweeps.
    constexpr std::int64_t kSweepsPerMerge = 8;
    const auto to_merge =
        merging ? std::min<std::int64_t>(2 + flight.steps / kSweepsPerMerge, 64) : 1;
    flight.wanted = std::max(rules.wanted, static_cast<std::int32_t>(to_merge));

    Landing landing = backend.fly(flight, halt);
    if (landing.found.empty()) break;
    outcome.steps += flight.steps;
    outcome.kernel_work += landing.work;
    outcome.work += landing.work;
    if (merging && landing.found[0].energy > rules.target) {
      outcome.work += merge_pack(landscape, landing.found, landing.work * TUNE(MB, 0.5), halt);
    }
    if (rules.may_polish && turn.kernel != Mover::tabu && landing.found[0].energy > rules.target) {
      outcome.work += polish(rules, landing, backend, random, halt);
    }
    keep_best(outcome.found, std::move(landing.found), rules.wanted);
  }
  if (outcome.found.empty()) return outcome;
  outcome.own_energy = outcome.found[0].energy;
  if (merging && !turn.leaders.empty() && !reached()) {
    Candidate merged = outcome.found[0];
    outcome.work += merge(landscape, merged, turn.leaders[0]->x, halt);
    if (merged.energy <= outcome.own_energy)
      outcome.found.insert(outcome.found.begin(), std::move(merged));
  }
  return outcome;
}

}  // namespace quboswarm
