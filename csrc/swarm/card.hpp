// A GPU as one more worker. It has a thread, movers and a planner of its own, and shares only the
// archive. So the CPU's threads take the turns that they would take without it.
//
// In a search that must repeat, the card's turn is due once the CPU has done as much nominal work
// as its threads would in that time. It is learnt from at that very moment: whichever side gets
// there first waits for the other.
#pragma once

#include <atomic>
#include <memory>
#include <thread>

#include "run/placement.hpp"
#include "swarm/board.hpp"
#include "swarm/budget.hpp"
#include "swarm/lineup.hpp"

namespace quboswarm {

class Card {
 public:
  /// A GPU that is named is set up at once, and may throw. With "auto" that happens beside the
  /// search, once it has gone on for a while.
  Card(Run& run, const Views& views, const Lineup& lineup, const Budget& budget, Board& board);
  Card(const Card&) = delete;
  Card& operator=(const Card&) = delete;
  /// Ends its turn, and records its name and warnings in the result.
  ~Card();

  // These need the board's lock.
  void start_if_due();
  /// Whether the CPU must wait before it learns from another turn.
  [[nodiscard]] bool holds_up() const { return flying_ && budget_.repeats && board_.done >= due_; }

 private:
  /// False if there is no GPU to use.
  bool set_up();
  void work() noexcept;
  void take_turns();
  /// False if the search has ended.
  bool await_due(std::unique_lock<std::mutex>& lock);

  Run& run_;
  const Landscape* landscape_;
  const Lineup& lineup_;
  const Budget& budget_;
  Board& board_;
  Placement where_;
  Movers movers_;
  /// In the CPU's work.
  Work starts_at_;
  Work due_ = 0;
  bool flying_ = false;
  bool has_helped_ = false;
  /// Negative once the search has ended.
  std::atomic<std::int64_t> last_turn_ = 0;
  std::thread thread_;
};

}  // namespace quboswarm
