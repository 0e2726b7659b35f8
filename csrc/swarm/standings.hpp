#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "movers/mover.hpp"

namespace quboswarm {

/// What each mover has lately gained for its work, and the share of the work that this earns it.
///
/// A fresh turn seldom improves the best, so it is judged by whether it ends below the turns of the
/// champion, the leading mover, that took as much work. A turn that follows is judged by whether it
/// improves the best.
class Standings {
 public:
  struct Share {
    double fresh = 0;
    double following = 0;
  };

  explicit Standings(const std::vector<Prospect>& prospects);

  /// Returns whether it beat the champion, and has yet to take its place.
  bool note_fresh(std::size_t mover, Work work, Score score);
  void note_following(std::size_t mover, bool improved);

  /// For each mover. They add up to 1.
  [[nodiscard]] std::vector<Share> shares(bool has_leader) const;
  [[nodiscard]] std::size_t champion() const { return champion_; }

 private:
  struct Finish {
    Work work;
    Score score;
  };
  struct Record {
    bool flies;
    bool follows;
    /// How often it has lately beaten the champion, whose own figure is a half.
    double wins;
    /// How often it has lately improved the best by following.
    double gains;
    std::deque<Finish> finishes{};
  };

  bool duel(std::size_t challenger, Finish finish);

  std::vector<Record> records_;
  std::size_t champion_;
};

}  // namespace quboswarm
