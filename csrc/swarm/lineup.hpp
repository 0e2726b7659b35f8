#pragma once

#include <memory>
#include <vector>

#include "movers/table.hpp"
#include "run/run.hpp"

namespace quboswarm {

using Movers = std::vector<std::unique_ptr<Mover>>;

/// Which movers take part in a search.
class Lineup {
 public:
  Lineup(const Run& run, const Views& views);

  /// For one thread; or with a `gpu`, those that have a kernel there. They are always in the same
  /// order, and must not outlive this.
  [[nodiscard]] Movers make_movers(const std::shared_ptr<FlightBackend>& gpu = nullptr) const;
  [[nodiscard]] std::vector<Prospect> prospects_of(const Movers& movers) const;

 private:
  const Views& views_;
  std::vector<MoverKind> kinds_;
  Aims aims_;
  bool may_follow_;
};

}  // namespace quboswarm
