#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "movers/mover.hpp"
#include "swarm/archive.hpp"
#include "swarm/budget.hpp"
#include "swarm/standings.hpp"

namespace quboswarm {

/// Decides each turn's mover and length from the outcomes so far, by counted work alone. Turns
/// start short, so that an easy problem ends at once, and lengthen. A mover with a small share of
/// the work gets short turns, so that it is tried early and often, and never in place of a long
/// flight that would have paid.
class Planner {
 public:
  struct Terms {
    std::uint64_t seed;
    /// The whole search's, which may be infinite.
    Work budget;
    Breadth breadth;
    /// How far the budget may grow while the search improves.
    Work most = 0;
    /// The user's solutions to go on from.
    std::vector<Leader> starts{};
  };

  struct Plan {
    /// Its place among the prospects.
    std::size_t mover;
    Turn turn;
  };

  /// Another planner may share the archive.
  Planner(std::vector<Prospect> prospects, Archive& archive, Terms terms);

  Plan plan();
  /// Must be called in the order in which the turns were planned.
  void learn(const Plan& plan, Outcome outcome);

  /// Of all planned turns: what they cost, or are expected to.
  [[nodiscard]] Work work() const { return work_; }
  [[nodiscard]] bool has_work() const { return work_ < budget(); }

 private:
  [[nodiscard]] Work budget() const;
  /// The length of a turn of a mover that has a large share.
  [[nodiscard]] Work full_turn() const;
  /// Gives the turn to whoever would first have saved up for it.
  [[nodiscard]] Plan choose(const std::vector<Standings::Share>& shares, Work full) const;

  std::vector<Prospect> prospects_;
  Archive& archive_;
  Terms terms_;
  Standings standings_;
  /// The work that each mover is owed.
  std::vector<Standings::Share> credits_;
  /// A turn that beat the champion is repeated at once, to see whether that was luck.
  std::optional<Plan> encore_;
  std::int64_t planned_ = 0;
  /// Shorter turns count as parts of one.
  double full_turns_ = 0;
  Work work_ = 0;
  /// Of the turns that were learnt from, and how much that was when the best last improved.
  Work learnt_ = 0;
  Work improved_at_ = 0;
  std::optional<Score> best_;
  /// How many fresh turns have reached the best on their own.
  int witnesses_ = 0;
};

}  // namespace quboswarm
