// The base of the movers that search a landscape. It splits a turn into flights, merges and
// polishes what they find, and brings that back into the user's variables.
#pragma once

#include <utility>

#include "base/random.hpp"
#include "movers/mover.hpp"

namespace quboswarm {

class LandscapeMover : public Mover {
 public:
  explicit LandscapeMover(Kit kit) : kit_(std::move(kit)), landscape_(*kit_.views.landscape) {}

  Outcome take(const Turn& turn, Halt& halt) final;

 protected:
  /// `flight` has its seed, steps, start, target and wanted. The mover adds its own settings, which
  /// should vary from flight to flight. May throw Interrupted.
  virtual Landing fly(Flight flight, Random& random, Halt& halt) = 0;
  /// The most steps of one flight, in a turn of `steps`.
  [[nodiscard]] virtual double longest_flight(double steps, bool following, Random& random) const;
  /// Where a flight that follows starts. By default that is `best` or a leader, as it is.
  [[nodiscard]] virtual Bits depart(const Turn& turn, const Bits& best, Random& random) const;
  /// Whether a short tabu search can add to a flight.
  [[nodiscard]] virtual bool needs_polish() const { return true; }

  /// A leader in the landscape's variables. The better ones are drawn more often.
  [[nodiscard]] Bits draw_leader(const Turn& turn, Random& random) const;
  /// For a mover that is one of the device's kernels.
  [[nodiscard]] Prospect prospect_of(Kernel kernel, bool is_favourite) const;
  /// A large sparse problem gains most from a few long flights, and others from restarts.
  [[nodiscard]] bool is_large() const;
  /// Whether annealing moves a whole pack of particles at once.
  [[nodiscard]] bool moves_packs() const;

  const Kit kit_;
  const Landscape& landscape_;

 private:
  class Flights;
};

}  // namespace quboswarm
