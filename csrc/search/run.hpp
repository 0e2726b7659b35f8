#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "core/landscape.hpp"
#include "core/model.hpp"
#include "core/stop.hpp"
#include "quboswarm/solve.hpp"
#include "search/best_solutions.hpp"

namespace quboswarm {

/// One call of solve(): what every method is given, and where it leaves what it finds.
struct Run {
  Run(const Model& model, const Options& options);

  [[nodiscard]] bool meets_target(double objective) const {
    return options.target && model.sense() * objective <= model.sense() * *options.target;
  }
  /// Offers `x` with its exact objective, and stops the search if that meets the target.
  void offer(const Bits& x);
  /// Offers a candidate, unless its energy already rules it out. Returns whether it was kept.
  bool offer(const Candidate& candidate, const Landscape& landscape);
  [[nodiscard]] double objective_of(const Candidate& candidate, const Landscape& landscape) const;

  const Model& model;
  const Options& options;
  Stop stop;
  BestSolutions best;
  std::uint64_t seed;
  int threads;
  std::vector<Bits> starts;
  std::atomic<std::int64_t> iterations = 0;
  /// A method fills in its device, and what only it knows.
  Result result;
};

}  // namespace quboswarm
