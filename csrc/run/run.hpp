#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "base/stop.hpp"
#include "flight/backend.hpp"
#include "model/model.hpp"
#include "quboswarm/solve.hpp"
#include "run/best_solutions.hpp"

namespace quboswarm {

/// One call of solve(): what every method is given, and where it leaves what it finds.
struct Run {
  Run(const Model& user, const Options& options);

  [[nodiscard]] bool meets_target(const Score& score) const {
    return enough && score.feasible() && score.cost <= *enough;
  }
  /// Takes note that nothing costs less. Unless runners-up are wanted, that ends the search too.
  void set_floor(double cost);
  /// Offers `x` with its exact objective, and stops the search if that meets the target.
  void offer(Bits x);

  /// Set if the options fix variables.
  std::unique_ptr<const Model> held;
  /// That, or else the user's.
  const Model& model;
  const Options& options;
  Stop stop;
  BestSolutions best;
  std::uint64_t seed;
  int threads;
  std::vector<Bits> starts;
  /// The parts of the default search that are left out, to measure their worth.
  std::vector<std::string> without;
  /// A test may put a model of a GPU in place of the device.
  std::function<std::shared_ptr<FlightBackend>(const Landscape&)> simulated_gpu;
  /// Whether it is proven that no solution is feasible.
  bool infeasible = false;
  /// Whether it is proven that the best is optimal, and that no solution costs less than `bound`.
  bool proven = false;
  std::optional<double> bound;
  /// A bound that is too weak to report, unless it is met.
  std::optional<double> floor;
  /// The cost at which the search ends: the target's, or the floor.
  std::optional<double> enough;
  std::atomic<std::int64_t> iterations = 0;
  /// A method fills in its device, and what only it knows.
  Result result;
};

}  // namespace quboswarm
