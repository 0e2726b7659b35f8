#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <vector>

#include "core/flip_rules.hpp"
#include "core/mover_backend.hpp"
#include "search/archive.hpp"
#include "search/budget.hpp"
#include "search/turn.hpp"

namespace quboswarm {

/// Decides each turn's mover and length from the outcomes so far, by counted work alone. Turns
/// start short, so that an easy problem ends at once, and lengthen. Work goes to what pays.
class Planner {
 public:
  Planner(const Landscape& landscape, const MoverBackend& backend, const std::vector<Mover>& movers,
          const Budget& budget, std::uint64_t seed, const std::vector<Bits>& starts);

  Turn plan();
  /// Must be called in the order in which the turns were planned.
  void learn(const Turn& turn, Outcome outcome);

  /// Of all planned turns: what they cost, or are expected to.
  [[nodiscard]] Work work() const { return work_; }

 private:
  struct Record {
    bool allowed = false;
    /// From 0 to 1: how often it has lately beaten the others, or for follow, the best.
    double score = 0;
    /// Turns that it is owed, by its share.
    double credit = 0;
    Work step_work = 1;
    /// Of its fresh turns.
    Energy best = kMaxGain<Energy> - 1;
  };
  struct Finish {
    Mover mover;
    Energy energy;
  };

  using Shares = std::array<double, kMovers>;

  static std::size_t index_of(Mover mover) { return static_cast<std::size_t>(mover); }
  Record& record(Mover mover) { return records_[index_of(mover)]; }
  [[nodiscard]] Shares fresh_weights() const;
  [[nodiscard]] double follow_share() const;
  /// Of the turns, for each mover.
  [[nodiscard]] Shares shares() const;
  [[nodiscard]] Work next_work() const;
  Mover follow_kernel();
  void rate(Mover mover, Energy energy);

  const Landscape& landscape_;
  const Budget& budget_;
  std::uint64_t seed_;
  Archive archive_;
  std::vector<Leader> starts_;
  std::array<Record, kMovers> records_;
  std::deque<Finish> recent_;
  std::int64_t planned_ = 0;
  Work work_ = 0;
  Work first_work_ = 0;
  /// Fresh turns that have found the best again since it last improved.
  std::int64_t repeats_ = 0;
};

}  // namespace quboswarm
