// All that the default search knows of a mover.
//
// A search is a series of turns, each a share of work for one mover. What a turn finds depends on
// the Turn alone, never on the thread or the clock, so that a seed repeats.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "base/interface.hpp"
#include "flight/backend.hpp"
#include "model/model.hpp"
#include "prepare/views.hpp"

namespace quboswarm {

/// What a mover expects of itself on this problem, before any outcome.
struct Prospect {
  static constexpr double kOutsider = 0.3;
  static constexpr double kContender = 0.6;
  static constexpr double kFavourite = 0.8;
  /// For moves that were made for this very structure.
  static constexpr double kSpecialist = 1;

  /// At 0 it gets turns only if it is alone.
  double promise = kOutsider;
  Work step_work = 1;
  /// What a turn costs beside its steps.
  Work overhead = 0;
  /// That are worth a turn.
  double fewest_steps = 16;
  /// At first, a turn is this share of all the work before it.
  double growth = 1.0 / 3;
  /// Whether it can go on from a leader.
  bool follows = true;
};

/// Shared, so that a turn in flight keeps its leaders while the archive moves on.
using Leader = std::shared_ptr<const Scored>;

struct Turn {
  /// Whether to search near the leaders, of which there then is at least one, or afresh.
  bool following = false;
  std::uint64_t seed = 0;
  Work work = 0;
  /// What one step has cost so far.
  Work step_work = 1;
  /// The archive when the turn was planned, best first.
  std::vector<Leader> leaders{};
  /// A user's solution to go on from, or null.
  Leader start{};
  /// Runners-up that are worse need not be brought back.
  Score bar{0, std::numeric_limits<double>::infinity()};
};

struct Outcome {
  /// Best first; empty if halted with nothing to show.
  std::vector<Scored> found;
  /// The best before any merging with the leaders, by which movers are compared.
  Score own{};
  Work work = 0;
  Work step_work = 1;
};

/// What a search asks of every turn.
struct Aims {
  /// An objective at which a turn may end early.
  std::optional<double> target;
  /// The most solutions to bring back.
  std::int32_t wanted = 1;
  bool may_merge = true;
  bool may_polish = true;
};

/// What one thread makes its movers from.
struct Kit {
  const Views& views;
  const Aims& aims;
  /// Both are null if there is no landscape.
  std::shared_ptr<FlightBackend> device;
  /// For what needs only one particle, which a core moves faster than a GPU does.
  std::shared_ptr<FlightBackend> host;
};

/// The length of one flight in a turn of this `amount`. Past `enough` a restart tends to do more,
/// so flights then grow only by this power.
inline double grown_past(double enough, double amount, double power = 0.25) {
  return enough * std::pow(std::max(amount / enough, 1.0), power);
}

/// Each thread has its own, so a mover may keep buffers from turn to turn.
class Mover : public Interface {
 public:
  [[nodiscard]] virtual Prospect prospect() const = 0;
  virtual Outcome take(const Turn& turn, Halt& halt) = 0;
};

}  // namespace quboswarm
