#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "base/stop.hpp"
#include "model/history.hpp"
#include "model/model.hpp"
#include "quboswarm/solve.hpp"
#include "worker/heuristic.hpp"
#include "worker/incumbent.hpp"
#include "worker/linear_run.hpp"
#include "worker/statistics.hpp"

namespace quboswarm {

/// This is one call of solve(): what every method is given, and where it reports what it finds.
struct SolveContext {
  SolveContext(const Model& user, const Options& options);

  /// Offers `x` with its exact objective, and stops the search if that is good enough.
  void offer(Solution x, std::string_view by);
  /// Stops with Status::target if the incumbent meets the target, the bound or the gap. The
  /// incumbent tells those apart when it reports.
  void stop_if_enough();
  /// Passes a solution to the elite pool of the running task loop. Any thread may call these two.
  void share(Scored solution);
  std::vector<Scored> take_shared();
  /// Logs and counts these reductions.
  void report(const History& history);
  /// Serves the caller on its own thread. Returns whether it asks for a stop.
  bool poll();

  /// The next task loop starts from these: the user's, and any that a stage adds.
  std::vector<Solution> starts;
  /// This is set if the options change the domains.
  std::unique_ptr<const Model> held;
  /// This is the held model if there is one, and else the user's.
  const Model& model;
  const Options& options;
  Stop stop;
  Log log;
  Statistics statistics{stop};
  Incumbent incumbent;
  std::uint64_t seed;
  int threads;
  /// The linear solver is using this many of the threads.
  int lent_threads = 0;
  LinearAccess linear;
  /// If set, the search only asks whether there is a feasible solution.
  bool feasibility_only = false;
  /// These parts of the default search are left out, to measure their worth.
  std::vector<std::string> without;
  /// A test may put a model of a GPU in place of the device.
  std::function<std::shared_ptr<QuboBackend>(const IntegerQubo&)> simulated_gpu;
  std::atomic<std::int64_t> iterations = 0;
  /// The reductions that were reported took this long in all.
  double reduction_seconds = 0;
  /// A method fills in its device, and what only it knows.
  Result result;

 private:
  std::mutex shared_mutex_;
  std::vector<Scored> shared_;
};

}  // namespace quboswarm
