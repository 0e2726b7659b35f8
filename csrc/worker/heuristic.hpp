// This is all that the scheduler knows of a heuristic.
//
// A search is a series of tasks, each an amount of work for one heuristic. What a task finds
// depends on the Task alone, never on the thread or the clock, so that a seed repeats.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/interface.hpp"
#include "model/history.hpp"
#include "model/model.hpp"
#include "worker/parameters.hpp"
#include "worker/work.hpp"

namespace quboswarm {

struct ConstrainedFormulation;
struct IntegerQubo;
class LinearAccess;
struct MixedFormulation;
class QuboBackend;

/// These are the forms of a problem that heuristics can search. Any may be null.
struct Formulations {
  std::shared_ptr<const IntegerQubo> qubo{};
  std::shared_ptr<const ConstrainedFormulation> constrained{};
  /// With continuous variables, the two above search a grid.
  std::shared_ptr<const MixedFormulation> mixed{};
  /// This is set if the constraints were detected as penalties in the QUBO's matrix.
  bool detected = false;
  /// This is set if the QUBO was made from the constraints, by soften().
  bool softened = false;
  History history{};
};

/// This is what a heuristic expects of itself on a problem, before any result. It must follow from
/// the problem and the heuristic's own moves, and never from which others there are.
struct Prior {
  static constexpr double kPoor = 0.3;
  static constexpr double kFair = 0.6;
  static constexpr double kGood = 0.8;
  /// Its moves keep the constraints, or follow the problem's structure in another way.
  static constexpr double kStructured = 1;
  /// It was made for this class of problem.
  static constexpr double kDedicated = 1.4;
  /// It was made for this class, and prices its moves at almost no cost.
  static constexpr double kIdeal = 1.8;

  /// At 0 it gets tasks only if it is run alone.
  double suitability = kPoor;
  Work step_work = 1;
  /// A task costs this much beside its steps.
  Work overhead = 0;
  /// A shorter task would not be worthwhile.
  double fewest_steps = 16;
  /// At first, a task is this share of all the work before it.
  double growth = parameters.task_growth;
  /// This is set if it can start from an elite solution.
  bool can_start_from_elite = true;
  /// If above 0, it can start from nothing else, has no suitability, and may get up to this share
  /// of the work.
  double most_improver_share = 0;

  [[nodiscard]] bool only_improves() const { return most_improver_share > 0; }
};

/// It is shared, so that a task under way keeps its elite solutions while the pool changes.
using Elite = std::shared_ptr<const Scored>;

struct Task {
  /// If set, the task starts from the elite solutions, of which there is then at least one.
  bool from_elite = false;
  std::uint64_t seed = 0;
  Work work = 0;
  /// One step has cost this much so far.
  Work step_work = 1;
  /// The heuristic's last result passed these on, if there was one.
  std::vector<double> records{};
  /// This is the elite pool when the task was planned, best first.
  std::vector<Elite> elites{};
  /// This is a solution to start from, or null.
  Elite start{};
  /// Beside its best, a task need not return solutions that are worse than this.
  Score cutoff{0, std::numeric_limits<double>::infinity()};
};

struct TaskResult {
  /// The best comes first. It is empty if the task was halted before it had a solution.
  std::vector<Scored> found;
  /// This is the best before any merging with elite solutions, by which heuristics are compared.
  Score own{};
  Work work = 0;
  Work step_work = 1;
  /// A heuristic may pass on what it has learnt to its later tasks.
  std::vector<double> records{};
};

/// A search asks this of every task.
struct Goals {
  /// A task may end early at this objective.
  std::optional<double> target;
  /// A task returns at most this many solutions.
  std::int32_t wanted = 1;
  bool may_merge = true;
  bool may_polish = true;
};

/// One thread makes its heuristics from this.
struct Setup {
  const Formulations& formulations;
  const Goals& goals;
  /// Both backends are null if there is no QUBO.
  std::shared_ptr<QuboBackend> device;
  /// This serves single trajectories, which a core follows faster than a GPU does.
  std::shared_ptr<QuboBackend> host;
  LinearAccess* linear = nullptr;
};

/// Returns the length of one run in a task of this `amount`. Past `enough` a restart tends to do
/// more, so runs then grow only by this power.
inline double grown_past(double enough, double amount, double power = parameters.run_growth) {
  return enough * std::pow(std::max(amount / enough, 1.0), power);
}

/// Each thread has its own, so a heuristic may keep buffers from task to task.
class Heuristic : public Interface {
 public:
  [[nodiscard]] virtual Prior prior() const = 0;
  virtual TaskResult perform(const Task& task, Halt& halt) = 0;

  /// The portfolio sets this, for the log and the statistics.
  std::string name;
};

}  // namespace quboswarm
