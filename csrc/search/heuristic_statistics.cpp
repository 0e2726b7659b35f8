#include "search/heuristic_statistics.hpp"

#include <algorithm>
#include <cmath>

namespace quboswarm {
namespace {

constexpr double kLevel = 0.5;
/// However often it has lost, three wins in a row put a heuristic in the lead.
constexpr double kFewestWins = 0.15;

}  // namespace

HeuristicStatistics::HeuristicStatistics(const std::vector<Prior>& priors)
    : leading_(std::ranges::max_element(priors, {}, &Prior::suitability) - priors.begin()) {
  const double most = priors[leading_].suitability;
  for (const Prior& prior : priors) {
    const bool is_scheduled = !prior.only_improves() && (prior.suitability > 0 || most == 0);
    records_.push_back(
        {.is_scheduled = is_scheduled,
         .can_start_from_elite = is_scheduled && prior.can_start_from_elite,
         .most_improver_share = prior.can_start_from_elite ? prior.most_improver_share : 0,
         .wins = std::max(kLevel - (most - prior.suitability) / 2, kFewestWins),
         .gains = parameters.elite_rate});
  }
}

bool HeuristicStatistics::note_fresh(std::size_t heuristic, Work work, Score score) {
  constexpr std::size_t kRemembered = 64;
  const bool won = heuristic != leading_ && duel(heuristic, {work, score});
  auto& finishes = records_[heuristic].finishes;
  finishes.push_back({work, score});
  if (finishes.size() > kRemembered) finishes.pop_front();
  return won && heuristic != leading_;
}

bool HeuristicStatistics::duel(std::size_t challenger, Finish finish) {
  constexpr std::ptrdiff_t kRivals = 3;
  // A task that ends lower with more than this much more work has shown nothing.
  constexpr double kFair = 1.5;
  const auto& finishes = records_[leading_].finishes;
  std::vector rivals(finishes.rbegin(), finishes.rend());
  std::ranges::stable_sort(rivals, {}, [&](const Finish& rival) {
    return std::max(rival.work / finish.work, finish.work / rival.work);
  });
  rivals.resize(std::min(kRivals, std::ssize(rivals)));
  const auto beats = [](Finish a, Finish b) {
    return a.score < b.score && a.work <= kFair * b.work;
  };
  double won = 0;
  double lost = 0;
  for (const Finish rival : rivals) {
    won += beats(finish, rival) ? 1 : 0;
    lost += beats(rival, finish) ? 1 : 0;
  }
  if (won + lost == 0) return false;

  Record& record = records_[challenger];
  record.wins += parameters.duel_rate * (won / (won + lost) - record.wins);
  record.wins = std::max(record.wins, kFewestWins);
  if (record.wins > kLevel) {
    records_[leading_].wins = 1 - record.wins;
    record.wins = kLevel;
    leading_ = challenger;
  }
  return lost == 0;
}

void HeuristicStatistics::note_from_elite(std::size_t heuristic, bool improved) {
  double& gains = records_[heuristic].gains;
  gains += parameters.elite_rate * ((improved ? 1 : 0) - gains);
}

void HeuristicStatistics::note_progress(std::size_t heuristic, double rate) {
  if (records_[heuristic].most_improver_share > 0) {
    improving_rate_ += (rate - improving_rate_) / 2;
    unaided_ += rate > 0 ? (1 - unaided_) / 2 : -unaided_ * 0.15;
  } else if (rate > 0) {
    unaided_ += (improving_rate_ / (improving_rate_ + rate) - unaided_) / 2;
  }
}

void HeuristicStatistics::note_outside_best() { unaided_ += (1 - unaided_) / 2; }

std::vector<HeuristicStatistics::Share> HeuristicStatistics::shares(bool has_elite) const {
  // A few improvements already earn much of the share.
  constexpr double kConcavity = 0.6;
  std::vector<Share> shares;
  Share total;
  double gains = 0;
  double best_weight = 0;
  for (const Record& record : records_) {
    const double weight = std::exp(parameters.share_sharpness * (record.wins - kLevel));
    const Share& share = shares.emplace_back(
        Share{.fresh = record.is_scheduled ? std::max(weight, parameters.least_fresh_share) : 0,
              .from_elite = record.can_start_from_elite && has_elite
                                ? weight * std::pow(parameters.elite_bonus, record.gains)
                                : 0});
    total.fresh += share.fresh;
    total.from_elite += share.from_elite;
    if (record.can_start_from_elite) best_weight = std::max(best_weight, weight);
    gains += share.from_elite * record.gains;
  }
  // If all that can start from elites trail far behind the leader, they would only polish its
  // solutions.
  const double standing = std::clamp(best_weight, parameters.least_standing, 1.0);
  const double earned = total.from_elite > 0 ? std::pow(gains / total.from_elite, kConcavity) : 0;
  const double from_elite =
      total.from_elite > 0
          ? standing * (parameters.least_elite_share + parameters.earned_elite_share * earned)
          : 0;
  double improving = 0;
  const auto share_of = [&](const Record& record) {
    return has_elite && record.most_improver_share > 0
               ? std::lerp(parameters.least_improver_share, record.most_improver_share, unaided_)
               : 0;
  };
  // Several such heuristics divide the share of one.
  double rest = 1;
  for (const Record& record : records_) {
    improving += share_of(record);
    rest = std::min(rest, 1 - share_of(record));
  }
  for (std::size_t k = 0; k < shares.size(); ++k) {
    shares[k].fresh *= rest * (1 - from_elite) / total.fresh;
    if (from_elite > 0) shares[k].from_elite *= rest * from_elite / total.from_elite;
    if (improving > 0) shares[k].from_elite += share_of(records_[k]) * (1 - rest) / improving;
  }
  return shares;
}

}  // namespace quboswarm
