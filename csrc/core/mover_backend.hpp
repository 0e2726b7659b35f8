// What a device provides for the default search. The loop is in search/swarm.cpp.
#pragma once

#include <cstdint>
#include <vector>

#include "core/flight.hpp"
#include "core/landscape.hpp"
#include "core/stop.hpp"

namespace quboswarm {

struct Landing {
  /// Best first. Empty if the flight was halted with nothing to show.
  std::vector<Candidate> found;
  Work work = 0;
};

/// Each thread of a search has its own.
class MoverBackend {
 public:
  MoverBackend() = default;
  MoverBackend(const MoverBackend&) = delete;
  MoverBackend& operator=(const MoverBackend&) = delete;
  virtual ~MoverBackend() = default;

  /// The result depends on the flight alone, unless it is halted.
  virtual Landing fly(const Flight& flight, Halt& halt) = 0;
  /// An estimate, from the problem alone.
  [[nodiscard]] virtual Work step_work(Mover mover) const = 0;
  /// How many particles one flight moves.
  [[nodiscard]] virtual std::int64_t particles(Mover mover) const = 0;
};

}  // namespace quboswarm
