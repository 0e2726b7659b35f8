// The planner against made-up movers, whose outcomes are formulas of their work.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "swarm/planner.hpp"

namespace quboswarm {
namespace {

constexpr Work kTotal = 1e10;

struct Fake {
  double promise;
  std::function<double(Work)> cost;
};

struct Account {
  Work work = 0;
  Work longest = 0;
  /// All the work before its first turn.
  Work waited = kTotal;
};

std::vector<Account> simulate(const std::vector<Fake>& movers) {
  std::vector<Prospect> prospects(movers.size());
  std::ranges::transform(movers, prospects.begin(), [](const Fake& mover) {
    return Prospect{.promise = mover.promise, .step_work = 1e4};
  });
  Archive archive(false);
  Planner planner(prospects, archive,
                  {.seed = 1, .budget = std::numeric_limits<Work>::infinity(), .breadth = {1}});
  std::vector<Account> accounts(movers.size());
  while (planner.work() < kTotal) {
    const Work before = planner.work();
    const Planner::Plan plan = planner.plan();
    const Work work = plan.turn.work;
    Account& account = accounts[plan.mover];
    account = {account.work + work, std::max(account.longest, work),
               std::min(account.waited, before)};
    const double cost = movers[plan.mover].cost(work);
    planner.learn(
        plan, {.found = {{{0, cost}, Bits(8)}}, .own = {0, cost}, .work = work, .step_work = 1e4});
  }
  return accounts;
}

double improving(Work work) { return -std::log(work); }

TEST(Breadth, GrowsWithTheRootOfTheWorkUpToItsLimit) {
  const Breadth breadth{.widens_at = 1e8};
  EXPECT_EQ(breadth.at(1e8), 4);
  EXPECT_EQ(breadth.at(16e8), 16);
  EXPECT_EQ(breadth.at(std::numeric_limits<Work>::infinity()), 64);
  EXPECT_EQ(Breadth{7}.at(kTotal), 7);
}
double useless(Work /*work*/) { return 0; }

TEST(Planner, LeavesAMoverThatGainsNothingAFewPercentOfTheWork) {
  const Work alone = simulate({{Prospect::kFavourite, improving}})[0].longest;
  for (const double promise : {Prospect::kOutsider, Prospect::kSpecialist}) {
    for (const double rival : {Prospect::kOutsider, Prospect::kFavourite}) {
      const auto accounts = simulate({{promise, useless}, {rival, improving}});
      EXPECT_GT(accounts[0].work, 0.002 * kTotal);
      EXPECT_LT(accounts[0].work, 0.04 * kTotal);
      EXPECT_LT(accounts[1].waited, 0.01 * kTotal);
      EXPECT_GT(accounts[1].longest, 0.75 * alone) << "long flights are held back";
    }
  }
}

TEST(Planner, FindsAMoverThatWinsOnlyWithLongFlights) {
  const auto late = [](Work work) { return work < 3e6 ? 0 : 2 * improving(work); };
  const auto accounts = simulate({{Prospect::kFavourite, improving}, {Prospect::kOutsider, late}});
  EXPECT_GT(accounts[1].work, 0.8 * kTotal);
}

TEST(Planner, GivesAMoverWithNoPromiseTurnsOnlyIfItIsAlone) {
  EXPECT_EQ(simulate({{0, improving}, {Prospect::kOutsider, useless}})[0].work, 0);
  EXPECT_GE(simulate({{0, improving}})[0].work, kTotal);
}

/// All the work of a search with no stopping rule, whose best improves up to this much work.
Work work_until_converged(Work improves_until) {
  Archive archive(false);
  Planner planner({{.step_work = 1e4}}, archive,
                  {.seed = 1, .budget = 1e7, .breadth = {1}, .most = kTotal});
  while (planner.has_work()) {
    const Planner::Plan plan = planner.plan();
    const Score score{0, -std::min(planner.work(), improves_until)};
    planner.learn(
        plan,
        {.found = {{score, Bits(8)}}, .own = score, .work = plan.turn.work, .step_work = 1e4});
  }
  return planner.work();
}

TEST(Planner, GoesOnWhileTheBestImprovesAndNoLonger) {
  EXPECT_LT(work_until_converged(1e5), 1.1e7);
  EXPECT_GT(work_until_converged(1e8), 4e8);
  EXPECT_LT(work_until_converged(1e8), 2e9);
  EXPECT_NEAR(work_until_converged(10 * kTotal), kTotal, kTotal / 10);
}

}  // namespace
}  // namespace quboswarm
