// One particle's turn: a share of work with one mover.
#pragma once

#include <cstdint>
#include <vector>

#include "core/mover_backend.hpp"
#include "search/archive.hpp"

namespace quboswarm {

/// All that a turn's outcome depends on, so that it is the same on whichever thread takes it.
struct Turn {
  Mover mover;
  /// The kernel that searches: `mover` itself, unless that is follow.
  Mover kernel;
  std::uint64_t seed;
  Work work;
  /// What one step of the kernel has cost so far.
  Work step_work;
  /// The archive when the turn was planned, best first.
  std::vector<Leader> leaders;
  /// A user's solution to go on from, or null.
  Leader start;
  /// Whether fresh turns have lately done no more than find the best again.
  bool stale;
};

struct Outcome {
  /// Best first; empty if halted with nothing to show.
  std::vector<Candidate> found;
  /// The best before any merging with the archive, by which movers are compared.
  Energy own_energy = 0;
  Work work = 0;
  /// The kernel's share of that, and its steps.
  Work kernel_work = 0;
  std::int64_t steps = 0;
};

/// What does not change from turn to turn.
struct TurnRules {
  const Landscape& landscape;
  Energy target;
  std::int32_t wanted;
  bool may_merge;
  bool may_polish;
};

/// `host` flies what needs only one particle, which a core moves faster than a GPU does.
Outcome take_turn(const Turn& turn, const TurnRules& rules, MoverBackend& backend,
                  MoverBackend& host, Halt& halt);

}  // namespace quboswarm
