#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "worker/heuristic.hpp"

namespace quboswarm {

/// Records what each heuristic has lately achieved for its work, and shares the work out by that.
///
/// A fresh task seldom improves the incumbent, so it is judged by whether it ends below the tasks
/// of the leading heuristic that took as much work. A task from elite solutions is judged by
/// whether it improves the incumbent. A heuristic that only improves solutions can't be compared in
/// that way, so its share goes by how many of the latest improvements were not the others', or were
/// slower than its own.
class HeuristicStatistics {
 public:
  struct Share {
    double fresh = 0;
    double from_elite = 0;
  };

  explicit HeuristicStatistics(const std::vector<Prior>& priors);

  /// Returns whether it beat the leading heuristic, and has yet to take its place.
  bool note_fresh(std::size_t heuristic, Work work, Score score);
  void note_from_elite(std::size_t heuristic, bool improved);
  /// Takes note of how far a task lowered the best cost for each unit of its work.
  void note_progress(std::size_t heuristic, double rate);
  /// Takes note of a new best that came from no heuristic.
  void note_outside_best();

  /// Returns each heuristic's shares, which add up to 1 in all.
  [[nodiscard]] std::vector<Share> shares(bool has_elite) const;
  [[nodiscard]] std::size_t leading() const { return leading_; }

 private:
  struct Finish {
    Work work;
    Score score;
  };
  struct Record {
    bool is_scheduled;
    bool can_start_from_elite;
    double most_improver_share;
    /// It has lately beaten the leading heuristic this often, whose own figure is a half.
    double wins;
    /// Its tasks from elite solutions have lately improved the incumbent this often.
    double gains;
    std::deque<Finish> finishes{};
  };

  bool duel(std::size_t challenger, Finish finish);

  std::vector<Record> records_;
  std::size_t leading_;
  /// This share of the latest improvements came from no heuristic that starts afresh.
  double unaided_ = 0.5;
  /// The heuristics that only improve solutions have lately made progress at this rate.
  double improving_rate_ = 0;
};

}  // namespace quboswarm
