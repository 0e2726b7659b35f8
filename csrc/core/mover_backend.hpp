// What a device provides for the default search. The loop is in search/swarm.cpp.
#pragma once

#include <atomic>
#include <cstdint>
#include <limits>
#include <string_view>
#include <vector>

#include "core/landscape.hpp"
#include "core/stop.hpp"

namespace quboswarm {

/// The first three have kernels. The others are built on the host, from those or beside them.
enum class Mover : std::uint8_t { tabu, anneal, bifurcation, follow, feasible };
inline constexpr std::size_t kMovers = 5;

std::string_view name_of(Mover mover);

/// Work is counted in nanoseconds of a nominal core. It stands in for the clock in every decision.
using Work = double;

/// One run of a kernel, for as many particles as the device moves at once.
struct Flight {
  Mover mover = Mover::tabu;
  std::uint64_t seed = 0;
  /// Flips for tabu, sweeps for annealing, time steps for bifurcation.
  std::int64_t steps = 1;
  /// Null for random starts. Bifurcation always starts near zero.
  const Bits* start = nullptr;
  /// The most solutions that are wanted back.
  std::int32_t wanted = 1;

  /// Tabu: from 1 to n - 1. It may end once it reaches `target`.
  std::int32_t tenure = 1;
  Energy target = std::numeric_limits<Energy>::min();
  /// Annealing: one for each stage; at most `steps` of them.
  std::vector<float> temperatures{};
  /// Bifurcation. It ends with kQuenchSweeps sweeps at temperature zero, as annealing does.
  float dt = 1;
  float spring = 1;
};

inline constexpr std::int32_t kQuenchSweeps = 2;

struct Landing {
  /// Best first. Empty if the flight was halted with nothing to show.
  std::vector<Candidate> found;
  Work work = 0;
};

/// Tells one turn of the search when to give up.
class Halt {
 public:
  /// Turns after `last_turn` are no longer needed.
  Halt(Stop& stop, const std::atomic<std::int64_t>& last_turn, std::int64_t turn)
      : stop_(stop), last_turn_(last_turn), turn_(turn) {}

  /// Kernels ask about every 50 microseconds.
  bool requested() noexcept;

 private:
  Stop& stop_;
  const std::atomic<std::int64_t>& last_turn_;
  std::int64_t turn_;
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
