#pragma once

#include <atomic>
#include <cstdint>
#include <limits>
#include <string_view>
#include <vector>

#include "base/random.hpp"
#include "prepare/arithmetics.hpp"

namespace quboswarm {

class Stop;
struct Steering;

/// What each device can run.
enum class Kernel : std::uint8_t { tabu, anneal, bifurcation };

std::string_view name_of(Kernel kernel);

/// Work is counted in nanoseconds of a nominal core. It stands in for the clock in every decision.
using Work = double;

/// One run of a kernel, for as many particles as the device moves at once.
struct Flight {
  Kernel kernel = Kernel::tabu;
  std::uint64_t seed = 0;
  /// Flips for tabu, sweeps for annealing, time steps for bifurcation.
  std::int64_t steps = 1;
  /// Null for random starts. Bifurcation always starts near zero.
  const std::vector<std::uint8_t>* start = nullptr;
  /// The most solutions that are wanted back.
  std::int32_t wanted = 1;

  /// Tabu: from 1 to n - 1. It may end once it reaches `target`.
  std::int32_t tenure = 1;
  Energy target = std::numeric_limits<Energy>::min();
  /// Annealing: one for each stage; at most `steps` of them.
  std::vector<float> temperatures{};
  /// Bifurcation. It ends with kQuenchSweeps sweeps at temperature zero, as annealing does.
  const Steering* steering = nullptr;
  float dt = 1;
};

inline constexpr std::int32_t kQuenchSweeps = 2;

/// A tenure for tabu on n variables. It varies from flight to flight.
std::int32_t draw_tenure(std::int32_t n, Random& random);

/// Tells one turn of the search when to give up.
class Halt {
 public:
  /// For a flight that is no turn of a search.
  explicit Halt(Stop& stop) : Halt(stop, kOnlyTurn, 0) {}
  /// Turns after `last_turn` are no longer needed.
  Halt(Stop& stop, const std::atomic<std::int64_t>& last_turn, std::int64_t turn)
      : stop_(stop), last_turn_(last_turn), turn_(turn) {}

  /// Kernels ask about every 50 microseconds.
  bool requested() noexcept;
  /// For work that other turns can use too.
  [[nodiscard]] Stop& stop() const { return stop_; }

 private:
  static inline const std::atomic<std::int64_t> kOnlyTurn = 0;

  Stop& stop_;
  const std::atomic<std::int64_t>& last_turn_;
  std::int64_t turn_;
};

}  // namespace quboswarm
