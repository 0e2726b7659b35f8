#include "search/turn.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "search/courses.hpp"
#include "search/follow.hpp"
#include "search/merge.hpp"

namespace quboswarm {
namespace {

class TurnTaker {
 public:
  TurnTaker(const Turn& turn, const TurnRules& rules, MoverBackend& backend, MoverBackend& host,
            Halt& halt)
      : turn_(turn),
        rules_(rules),
        landscape_(rules.landscape),
        backend_(backend),
        host_(host),
        halt_(halt),
        random_(turn.seed),
        merging_(rules.may_merge && merges_well(rules.landscape)) {
    if (merging_ && !turn.leaders.empty()) merged_ = *turn.leaders[0];
  }

  Outcome take() {
    const bool following = turn_.mover == Mover::follow;
    const double steps = std::max(turn_.work / turn_.step_work, 1.0);
    const double flights = count_flights(landscape_, turn_, steps, random_);
    for (std::int64_t k = 0; k == 0 || (outcome_.work < turn_.work * (1 - 0.5 / flights)); ++k) {
      Bits walked;
      if (following) walked = follow(landscape_, turn_, best(), random_);
      const Bits* start = following ? &walked : turn_.start && k == 0 ? &turn_.start->x : nullptr;
      if (!outlier_.empty()) {
        walked = std::exchange(outlier_, {});
        start = &walked;
      }
      if (!fly(std::max<std::int64_t>(std::llround(steps / flights), 1), start)) break;
      if (best().energy <= rules_.target || halt_.requested()) break;
    }
    if (outcome_.found.empty()) return std::move(outcome_);
    outcome_.own_energy = outcome_.found[0].energy;
    if (merged_ && merged_->energy <= outcome_.own_energy) {
      outcome_.found.insert(outcome_.found.begin(), std::move(*merged_));
    }
    return std::move(outcome_);
  }

 private:
  /// The best that this turn knows. There is one after a flight, and always when following.
  [[nodiscard]] const Candidate& best() const {
    if (merged_) return *merged_;
    const bool own =
        !outcome_.found.empty() &&
        (turn_.leaders.empty() || outcome_.found[0].energy <= turn_.leaders[0]->energy);
    return own ? outcome_.found[0] : *turn_.leaders[0];
  }

  /// False if halted with nothing to show.
  bool fly(std::int64_t steps, const Bits* start) {
    // Unpacking and merging a lane costs about as much as this many sweeps.
    constexpr std::int64_t kSweepsPerMerge = 8;
    Flight flight = plan_flight(landscape_, turn_.kernel, steps, start, random_);
    flight.target = rules_.target;
    const auto to_merge =
        merging_ || turn_.stale ? std::min<std::int64_t>(2 + steps / kSweepsPerMerge, 64) : 1;
    flight.wanted = std::max(rules_.wanted, static_cast<std::int32_t>(to_merge));
    Landing landing = backend_.fly(flight, halt_);
    outcome_.work += landing.work;
    if (landing.found.empty()) return false;
    outcome_.steps += steps;
    outcome_.kernel_work += landing.work;

    if (turn_.stale && turn_.kernel == Mover::anneal && start == nullptr) note_outlier(landing);
    Candidate& first = landing.found[0];
    if (merging_ && first.energy > rules_.target) merge_lanes(landing);
    if (rules_.may_polish && turn_.kernel != Mover::tabu && first.energy > rules_.target) {
      polish(first, landing.work);
    }
    if (merged_ && first.energy > rules_.target) {
      outcome_.work += merge(landscape_, *merged_, first.x, halt_);
    }
    if (merged_ && first.energy < merged_->energy) merged_ = first;

    auto& found = outcome_.found;
    std::ranges::move(landing.found, std::back_inserter(found));
    std::ranges::stable_sort(found, {}, &Candidate::energy);
    if (std::ssize(found) > rules_.wanted) found.resize(rules_.wanted);
    return true;
  }

  /// The best lanes of a stuck search all lie in the valley that it knows. The best one that lies
  /// elsewhere gets the next flight.
  void note_outlier(const Landing& landing) {
    const std::int64_t n = landscape_.n;
    const double radius = static_cast<double>(n) * (0.06 + 0.14 * random_.uniform());
    for (const Candidate& lane : landing.found) {
      if (static_cast<double>(distance(landscape_, lane.x, best().x)) < radius) continue;
      outlier_ = lane.x;
      return;
    }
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

  /// A short tabu search, for the soft variables that cooling left wrong.
  void polish(Candidate& candidate, Work flown) {
    constexpr double kShareOfFlight = 0.25;
    const double affordable = kShareOfFlight * flown / host_.step_work(Mover::tabu);
    const auto steps = static_cast<std::int64_t>(std::min<double>(affordable, landscape_.n));
    if (steps <= landscape_.n / 16) return;
    Flight flight = plan_flight(landscape_, Mover::tabu, steps, &candidate.x, random_);
    flight.target = rules_.target;
    Landing landing = host_.fly(flight, halt_);
    outcome_.work += landing.work;
    if (!landing.found.empty()) candidate = std::move(landing.found[0]);
  }

  const Turn& turn_;
  const TurnRules& rules_;
  const Landscape& landscape_;
  MoverBackend& backend_;
  MoverBackend& host_;
  Halt& halt_;
  Random random_;
  bool merging_;
  /// The archive's best, with every better piece that this turn has found.
  std::optional<Candidate> merged_;
  Bits outlier_;
  Outcome outcome_;
};

}  // namespace

Outcome take_turn(const Turn& turn, const TurnRules& rules, MoverBackend& backend,
                  MoverBackend& host, Halt& halt) {
  return TurnTaker(turn, rules, backend, host, halt).take();
}

}  // namespace quboswarm
