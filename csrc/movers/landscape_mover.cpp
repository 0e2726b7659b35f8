#include "movers/landscape_mover.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "movers/merge.hpp"
#include "movers/regions.hpp"

namespace quboswarm {
namespace {

/// For a turn's way from the user's variables and back.
Work passage_work(const Landscape& landscape) { return 8 * landscape.passage; }

}  // namespace

/// The flights of one turn.
class LandscapeMover::Flights {
 public:
  Flights(LandscapeMover& mover, const Turn& turn, Halt& halt)
      : mover_(mover),
        turn_(turn),
        aims_(mover.kit_.aims),
        landscape_(mover.landscape_),
        halt_(halt),
        random_(turn.seed),
        target_(aims_.target ? landscape_.energy_bound(*aims_.target, false) : Flight().target),
        merging_(aims_.may_merge && merges_well(landscape_)) {
    if (!turn.leaders.empty() && (merging_ || turn.following)) {
      best_ = landscape_.enter(*turn.leaders[0]);
    }
  }

  Outcome take() {
    const double steps = std::max(turn_.work / turn_.step_work, 1.0);
    const double flights =
        std::ceil(steps / mover_.longest_flight(steps, turn_.following, random_));
    for (std::int64_t k = 0; k == 0 || (outcome_.work < turn_.work * (1 - 0.5 / flights)); ++k) {
      Bits start;
      if (turn_.following && best_) {
        start = mover_.depart(turn_, best_->x, random_);
      } else if (turn_.start && k == 0) {
        start = landscape_.way.there(turn_.start->x);
      }
      if (!fly(std::max<std::int64_t>(std::llround(steps / flights), 1), start)) break;
      if ((best_ && best_->energy <= target_) || halt_.requested()) break;
    }
    if (!found_.empty()) bring_back();
    outcome_.work += passage_work(landscape_);
    return std::move(outcome_);
  }

 private:
  /// From random bits if `start` is empty. False if halted with nothing to show.
  bool fly(std::int64_t steps, const Bits& start) {
    // Unpacking and merging a lane costs about as much as this many sweeps.
    constexpr std::int64_t kSweepsPerMerge = 8;
    const auto to_merge = merging_ ? std::min<std::int64_t>(2 + steps / kSweepsPerMerge, 64) : 1;
    Landing landing = mover_.fly({.seed = random_.bits(),
                                  .steps = steps,
                                  .start = start.empty() ? nullptr : &start,
                                  .wanted = std::max<std::int32_t>(aims_.wanted, to_merge),
                                  .target = target_},
                                 random_, halt_);
    outcome_.work += landing.work;
    if (landing.found.empty()) return false;
    steps_ += steps;
    flown_ += landing.work;

    Candidate& first = landing.found[0];
    if (merging_ && first.energy > target_) merge_lanes(landing);
    if (aims_.may_polish && mover_.needs_polish() && first.energy > target_) {
      polish(first, landing.work);
    }
    if (merging_ && best_ && first.energy > target_) {
      outcome_.work += merge(landscape_, *best_, first.x, halt_);
    }
    if (merging_ && has_thin_regions(landscape_) && first.energy > target_) recombine(landing);
    if (!best_ || first.energy < best_->energy + (merging_ ? 0 : 1)) best_ = first;

    std::ranges::move(landing.found, std::back_inserter(found_));
    std::ranges::stable_sort(found_, {}, &Candidate::energy);
    if (std::ssize(found_) > aims_.wanted) found_.resize(aims_.wanted);
    return true;
  }

  /// Merges a pack's runners-up into its best, for as long as that gains or costs little.
  void merge_lanes(Landing& landing) {
    constexpr int kPatience = 3;
    const Work cheap = outcome_.work + landing.work / 12;
    const Work limit = outcome_.work + landing.work / 2;
    Candidate& first = landing.found[0];
    int idle = 0;
    for (std::size_t k = 1; k < landing.found.size() && (idle < kPatience || outcome_.work < cheap);
         ++k) {
      const Energy before = first.energy;
      outcome_.work += merge(landscape_, first, landing.found[k].x, halt_);
      idle = first.energy < before ? 0 : idle + 1;
      if (outcome_.work > limit || halt_.requested()) break;
    }
  }

  /// Solutions that no piece improves may yet do so together. Takes the lanes a few at a time, and
  /// then some leaders. A fresh flight first improves its own best, which stays independent.
  void recombine(Landing& landing) {
    constexpr Work kWorthwhilePerEntry = 100;
    constexpr std::size_t kWidth = 7;
    if (landing.work <
        kWorthwhilePerEntry * static_cast<double>(landscape_.nonzeros + landscape_.n))
      return;
    const bool into_best = turn_.following && best_ && best_->energy <= landing.found[0].energy;
    Candidate& into = into_best ? *best_ : landing.found[0];
    const Work cheap = outcome_.work + landing.work / 5;
    const Work limit = outcome_.work + landing.work / 2;
    auto next = landing.found.begin() + (into_best ? 0 : 1);
    while (landing.found.end() - next >= 2 && outcome_.work < limit && !halt_.requested()) {
      std::vector<const Bits*> others(
          std::min<std::size_t>(3 + random_.index(2), landing.found.end() - next));
      for (const Bits*& other : others) other = &next++->x;
      const Energy before = into.energy;
      outcome_.work += flip_regions(landscape_, into, others, kWidth, random_, halt_);
      if (into.energy == before && outcome_.work > cheap) break;
    }
    const auto draw_runner_up = [&] {
      return landscape_.way.there(
          turn_.leaders[1 + random_.index(std::ssize(turn_.leaders) - 1)]->x);
    };
    for (int k = 0; k < 2 && turn_.leaders.size() > 2 && best_ && !halt_.requested(); ++k) {
      const std::array leaders{draw_runner_up(), draw_runner_up()};
      const std::array<const Bits*, 3> others{&landing.found[0].x, &leaders[0], &leaders[1]};
      outcome_.work += flip_regions(landscape_, *best_, others, kWidth, random_, halt_);
    }
  }

  /// A short tabu search, for the soft variables that cooling left wrong.
  void polish(Candidate& candidate, Work flown) {
    constexpr double kShareOfFlight = 0.25;
    if (!landscape_.has_dense()) return;
    FlightBackend& host = *mover_.kit_.host;
    const double affordable = kShareOfFlight * flown / host.step_work(Kernel::tabu);
    const auto steps =
        static_cast<std::int64_t>(std::min<double>(affordable, std::max(landscape_.n, 64)));
    if (steps <= landscape_.n / 16) return;
    Landing landing = host.fly({.kernel = Kernel::tabu,
                                .seed = random_.bits(),
                                .steps = steps,
                                .start = &candidate.x,
                                .tenure = draw_tenure(landscape_.n, random_),
                                .target = target_},
                               halt_);
    outcome_.work += landing.work;
    if (!landing.found.empty()) candidate = std::move(landing.found[0]);
  }

  void bring_back() {
    outcome_.step_work = flown_ / static_cast<double>(steps_);
    std::vector<Scored>& restored = outcome_.found;
    if (merging_ && best_ && best_->x != found_[0].x) {
      restored.push_back(landscape_.restore(std::move(*best_)));
    }
    restored.push_back(landscape_.restore(std::move(found_[0])));
    outcome_.own = restored.back();
    // Scoring a rounded problem takes a pass over it.
    const Energy bar = landscape_.energy_bound(landscape_.sense * turn_.bar.cost);
    for (std::size_t k = 1; k < found_.size() && found_[k].energy <= bar; ++k) {
      restored.push_back(landscape_.restore(std::move(found_[k])));
    }
  }

  LandscapeMover& mover_;
  const Turn& turn_;
  const Aims& aims_;
  const Landscape& landscape_;
  Halt& halt_;
  Random random_;
  Energy target_;
  bool merging_;
  /// The best that this turn knows. If merging, it has every better piece that the turn has found.
  std::optional<Candidate> best_;
  std::vector<Candidate> found_;
  std::int64_t steps_ = 0;
  Work flown_ = 0;
  Outcome outcome_;
};

Outcome LandscapeMover::take(const Turn& turn, Halt& halt) {
  try {
    return Flights(*this, turn, halt).take();
  } catch (const Interrupted&) {
    // While the first flight prepared what it needs.
    return {};
  }
}

double LandscapeMover::longest_flight(double steps, bool /*following*/, Random& /*random*/) const {
  // Where flights are recombined, more short ones beat a long one. But hubs settle slowly.
  const double per_variable = has_thin_regions(landscape_) && !landscape_.has_hubs ? 0.2
                              : landscape_.has_sparse()                            ? 2
                                                                                   : 0.5;
  return grown_past(per_variable * landscape_.n, steps);
}

Bits LandscapeMover::depart(const Turn& turn, const Bits& best, Random& random) const {
  return random.uniform() < 0.5 ? best : draw_leader(turn, random);
}

Bits LandscapeMover::draw_leader(const Turn& turn, Random& random) const {
  const std::int64_t count = std::ssize(turn.leaders);
  const std::int32_t first = random.index(count);
  return landscape_.way.there(turn.leaders[std::min(first, random.index(count))]->x);
}

Prospect LandscapeMover::prospect_of(Kernel kernel, bool is_favourite) const {
  // On large dense problems any kernel may win, so all are tried early.
  constexpr std::int32_t kOpenContest = 1000;
  const bool open = landscape_.n > kOpenContest && !landscape_.has_sparse();
  const double otherwise = open ? Prospect::kContender : Prospect::kOutsider;
  // Single flips must climb over penalties, which the movers under rows need not.
  const double favourite =
      kit_.views.lifted && !kit_.views.softened ? Prospect::kContender : Prospect::kFavourite;
  return {.promise = is_favourite ? favourite : otherwise,
          .step_work = kit_.device->step_work(kernel),
          .overhead = passage_work(landscape_),
          .growth = (is_large() ? 2 : 1) * Prospect().growth};
}

bool LandscapeMover::is_large() const {
  constexpr std::int32_t kLarge = 2500;
  return landscape_.n >= kLarge && landscape_.has_sparse();
}

bool LandscapeMover::moves_packs() const {
  return kit_.device->particles(Kernel::anneal) > kit_.device->particles(Kernel::tabu);
}

}  // namespace quboswarm
