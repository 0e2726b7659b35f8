// What a device provides for the default search, and for sampling.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/interface.hpp"
#include "base/stop.hpp"
#include "flight/chains.hpp"
#include "flight/flight.hpp"
#include "prepare/landscape.hpp"

namespace quboswarm {

struct Landing {
  /// Best first. Empty if the flight was halted with nothing to show.
  std::vector<Candidate> found;
  Work work = 0;
};

/// For one thread at a time.
class FlightBackend : public Interface {
 public:
  /// The result depends on the flight alone, unless it is halted.
  virtual Landing fly(const Flight& flight, Halt& halt) = 0;
  /// Runs a chain from each of `states`, which are n bytes each, and leaves its end there. They are
  /// the reads from `first_read` on. False if halted.
  virtual bool sample(const Chains& chains, std::int64_t first_read, std::span<std::uint8_t> states,
                      Halt& halt) = 0;
  /// An estimate, from the problem alone.
  [[nodiscard]] virtual Work step_work(Kernel kernel) const = 0;
  /// How many particles one flight moves.
  [[nodiscard]] virtual std::int64_t particles(Kernel kernel) const = 0;
};

}  // namespace quboswarm
