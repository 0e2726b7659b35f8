#pragma once

#include <cstdint>
#include <limits>
#include <optional>

#include "flight/flight.hpp"
#include "run/run.hpp"

namespace quboswarm {

/// How many turns are in flight at once. More keep more threads busy, but each is then shorter, and
/// planned from staler outcomes.
struct Breadth {
  static constexpr std::int64_t kDefault = 4;
  static constexpr std::int64_t kWidest = 64;

  /// Once turns that cost this much have been planned.
  [[nodiscard]] std::int64_t at(Work work) const;

  std::int64_t particles = kDefault;
  /// From here on it grows with the square root of the work, so that turns still lengthen.
  Work widens_at = std::numeric_limits<Work>::infinity();
};

/// The options' stopping rules, as counted work.
struct Budget {
  explicit Budget(const Run& run);

  /// For a problem that is known to have no feasible solution.
  void cut_short();
  [[nodiscard]] std::int64_t iterations_in(Work done) const;

  /// An iteration is a fixed amount of work, so that time grows in line with their number.
  Work iteration_work;
  Work work;
  /// With no stopping rule, a search that still improves goes on past `work`, up to this.
  Work most_work = 0;
  /// What a search of another view has used of it.
  Work spent = 0;
  /// The most that goes to a search for runners-up alone.
  Work for_runners_up;
  /// The status once that is spent.
  Status status = Status::converged;
  /// With no stopping rule, the clock ends a search on a machine far slower than the nominal one.
  std::optional<double> backstop_seconds;
  /// False if only the clock ends the search, which then could not repeat anyway.
  bool repeats;
  Breadth breadth;
  double cpu_seconds;
};

}  // namespace quboswarm
