#include "swarm/standings.hpp"

#include <algorithm>
#include <cmath>

namespace quboswarm {
namespace {

/// How far one outcome moves a record.
constexpr double kDuelRate = 0.2;
constexpr double kGainRate = 0.3;
constexpr double kLevel = 0.5;

}  // namespace

Standings::Standings(const std::vector<Prospect>& prospects)
    : champion_(std::ranges::max_element(prospects, {}, &Prospect::promise) - prospects.begin()) {
  const double most = prospects[champion_].promise;
  for (const Prospect& prospect : prospects) {
    const bool flies = prospect.promise > 0 || most == 0;
    records_.push_back({.flies = flies,
                        .follows = flies && prospect.follows,
                        .wins = kLevel - (most - prospect.promise) / 2,
                        .gains = kGainRate});
  }
}

bool Standings::note_fresh(std::size_t mover, Work work, Score score) {
  constexpr std::size_t kRemembered = 64;
  const bool won = mover != champion_ && duel(mover, {work, score});
  auto& finishes = records_[mover].finishes;
  finishes.push_back({work, score});
  if (finishes.size() > kRemembered) finishes.pop_front();
  return won && mover != champion_;
}

bool Standings::duel(std::size_t challenger, Finish finish) {
  constexpr std::ptrdiff_t kRivals = 3;
  // A turn that ends lower with more than this much more work has shown nothing.
  constexpr double kFair = 1.5;
  const auto& finishes = records_[champion_].finishes;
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
  record.wins += kDuelRate * (won / (won + lost) - record.wins);
  // However often it has lost, three wins in a row make a mover the champion.
  constexpr double kFewestWins = 0.15;
  record.wins = std::max(record.wins, kFewestWins);
  if (record.wins > kLevel) {
    records_[champion_].wins = 1 - record.wins;
    record.wins = kLevel;
    champion_ = challenger;
  }
  return lost == 0;
}

void Standings::note_following(std::size_t mover, bool improved) {
  double& gains = records_[mover].gains;
  gains += kGainRate * ((improved ? 1 : 0) - gains);
}

std::vector<Standings::Share> Standings::shares(bool has_leader) const {
  constexpr double kSharpness = 16;
  constexpr double kLeastFresh = 0.02;
  constexpr double kLeastFollowing = 0.12;
  constexpr double kEarnedFollowing = 0.62;
  // Among followers, one that always gains counts this much more than one that never does.
  constexpr double kForGains = 20;
  std::vector<Share> shares;
  Share total;
  double gains = 0;
  for (const Record& record : records_) {
    const double weight = std::exp(kSharpness * (record.wins - kLevel));
    const Share& share = shares.emplace_back(
        Share{.fresh = record.flies ? std::max(weight, kLeastFresh) : 0,
              .following =
                  record.follows && has_leader ? weight * std::pow(kForGains, record.gains) : 0});
    total.fresh += share.fresh;
    total.following += share.following;
    gains += share.following * record.gains;
  }
  const double following =
      total.following > 0
          ? kLeastFollowing + kEarnedFollowing * std::pow(gains / total.following, 0.6)
          : 0;
  for (Share& share : shares) {
    share.fresh *= (1 - following) / total.fresh;
    if (following > 0) share.following *= following / total.following;
  }
  return shares;
}

}  // namespace quboswarm
