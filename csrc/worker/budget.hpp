#pragma once

#include <cstdint>
#include <limits>
#include <optional>

#include "worker/context.hpp"

namespace quboswarm {

/// This is how many tasks are under way at once. More keep more threads busy, but each is then
/// shorter, and planned from staler results.
struct Concurrency {
  static constexpr std::int64_t kDefault = 4;
  static constexpr std::int64_t kWidest = 64;

  /// Returns the number once tasks of this much work have been planned.
  [[nodiscard]] std::int64_t at(Work work) const;

  std::int64_t tasks = kDefault;
  /// From here on it grows with the square root of the work, so that tasks still lengthen.
  Work widens_at = std::numeric_limits<Work>::infinity();
};

/// These are the options' stopping rules, as counted work.
struct Budget {
  explicit Budget(const SolveContext& context);

  /// Leaves a little work, for a problem that is known to have no feasible solution.
  void cut_short();
  [[nodiscard]] std::int64_t iterations_in(Work done) const;

  /// A search with no stopping rule does this much work, and one with only a target this much.
  Work patience;
  Work for_target;
  /// An iteration is a fixed amount of work, so that time grows in line with their number.
  Work iteration_work;
  Work work;
  /// With no stopping rule, a search that still improves goes on past `work`, up to this.
  Work most_work = 0;
  /// It may then also end early, once the same best has been found again and again.
  bool may_conclude = false;
  /// A search of other formulations has used this much.
  Work spent = 0;
  /// At most this goes to a search for the k best once the optimum is known.
  Work for_k_best;
  /// This is the status once the work is spent.
  Status status = Status::converged;
  /// With no stopping rule, the clock ends a search on a machine far slower than the nominal one.
  std::optional<double> backstop_seconds;
  /// This is false if only the clock ends the search, which then could not repeat anyway.
  bool repeats;
  Concurrency concurrency;
  double cpu_seconds;
};

}  // namespace quboswarm
