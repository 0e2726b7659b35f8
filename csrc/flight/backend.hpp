// What a device provides for the default search.
#pragma once

#include <cstdint>
#include <vector>

#include "base/interface.hpp"
#include "base/stop.hpp"
#include "flight/flight.hpp"
#include "prepare/landscape.hpp"

namespace quboswarm {

struct Landing {
  /// Best first. Empty if the flight was halted with nothing to show.
  std::vector<Candidate> found;
  Work work = 0;
};

/// On the CPU each thread of a search has its own. They all share a GPU's.
class FlightBackend : public Interface {
 public:
  /// The result depends on the flight alone, unless it is halted.
  virtual Landing fly(const Flight& flight, Halt& halt) = 0;
  /// An estimate, from the problem alone.
  [[nodiscard]] virtual Work step_work(Kernel kernel) const = 0;
  /// How many particles one flight moves.
  [[nodiscard]] virtual std::int64_t particles(Kernel kernel) const = 0;
};

}  // namespace quboswarm
