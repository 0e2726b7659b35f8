#pragma once

#include <memory>
#include <vector>

#include "movers/table.hpp"
#include "run/run.hpp"

namespace quboswarm {

/// Which movers take part in a search, and on which device. On a GPU all threads share one swarm,
/// so its memory does not grow with them.
class Lineup {
 public:
  /// Records the device, and any warning, in the run's result. `cpu_seconds` is as for place().
  Lineup(Run& run, const Views& views, double cpu_seconds);

  /// For one thread. They are always in the same order, and must not outlive this.
  [[nodiscard]] std::vector<std::unique_ptr<Mover>> make_movers() const;
  [[nodiscard]] bool may_follow() const { return may_follow_; }

 private:
  const Views& views_;
  std::vector<MoverKind> kinds_;
  Aims aims_;
  bool may_follow_;
  std::shared_ptr<FlightBackend> gpu_;
};

}  // namespace quboswarm
