#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "base/stop.hpp"
#include "model/model.hpp"
#include "worker/log.hpp"

namespace quboswarm {

struct detail::Snapshot {
  /// This is null while no solution is feasible.
  std::shared_ptr<const Scored> solution;
  bool has_reals = false;
};

/// Owns the k best solutions of a solve, its bound and its status. Nothing else may say `optimal`,
/// `infeasible` or `unbounded`, and this throws std::logic_error if a solution ever contradicts an
/// exact proof.
///
/// Threads may share it, and what it ends with does not depend on the order of their offers. Once
/// a solution is feasible, it keeps only feasible ones. Each `by` names a worker for the log.
class Incumbent {
 public:
  Incumbent(const Model& model, const Options& options, Stop& stop, Log& log);

  /// Returns whether the solution is the best so far.
  bool offer(Scored solution, std::string_view by);
  /// Forgets the solutions but not the trace, for a method whose answer is its latest.
  void clear();

  /// Takes note that no feasible solution costs less. A bound that is too weak to tell the user
  /// anything is not `reported`, and counts only once it is met.
  void raise_bound(double cost, std::string_view by, bool reported = true);
  /// Takes note that the best solution so far is optimal.
  void prove_optimal(std::string_view by);
  void prove_infeasible(std::string_view by);
  /// There must be a feasible solution. This ends the search.
  void prove_unbounded(std::string_view by);
  /// Takes note that proofs from now on hold only within a linear solver's tolerances. If a
  /// solution contradicts one by more than those, all are withdrawn, and no further one is taken.
  void expect_inexact_proofs();
  /// Takes note that no solution which was passed over is among the k best. That ends the search,
  /// unless it is news that none is feasible: the least violating one may then still be wanted.
  void prove_exhausted(std::string_view by);

  /// Lets the options' gap end a search for several solutions, as it does one for a single one.
  void heed_gap();

  /// This is null before the first offer.
  [[nodiscard]] std::shared_ptr<const Scored> best() const;
  /// This is null while no solution is feasible.
  [[nodiscard]] std::shared_ptr<const Scored> best_feasible() const;
  [[nodiscard]] std::vector<std::shared_ptr<const Scored>> solutions() const;
  /// Returns the score that a newcomer must match. Its cost is infinite while there is room.
  [[nodiscard]] Score cutoff() const;
  /// Returns the cost at which the search ends: the target's, or the bound if one solution is
  /// wanted.
  [[nodiscard]] std::optional<double> enough() const;
  [[nodiscard]] bool is_enough(const Score& score) const;
  [[nodiscard]] bool is_optimal() const;
  [[nodiscard]] bool is_infeasible() const;
  /// This grows with each new incumbent, bound and proof.
  [[nodiscard]] std::int64_t changes() const;

  /// Leaves out the iterations. There must be a solution, here and in report().
  [[nodiscard]] Progress progress(detail::Snapshot& snapshot) const;
  /// Fills in the solutions, the trace, the bound and the status.
  void report(Result& result) const;

 private:
  using Kept = std::shared_ptr<const Scored>;
  using Lock = std::scoped_lock<std::recursive_mutex>;
  struct Order {
    bool operator()(const Kept& a, const Kept& b) const { return *a != *b ? *a < *b : a->x < b->x; }
  };

  void note_change(std::string_view topic, std::optional<double> number, std::string_view by);
  void check_proofs();
  [[nodiscard]] bool is_same(const Solution& a, const Solution& b) const;
  [[nodiscard]] bool is_within_gap(double cost) const;
  [[nodiscard]] std::optional<double> objective_bound() const;
  [[nodiscard]] Status status() const;

  const Model& model_;
  const Options& options_;
  Stop& stop_;
  Log& log_;
  mutable std::recursive_mutex mutex_;
  std::set<Kept, Order> kept_;
  /// This is the best score that was ever offered.
  std::optional<Score> record_;
  std::vector<Improvement> trace_;
  std::vector<Improvement> bound_trace_;
  std::optional<double> bound_;
  std::optional<double> reported_bound_;
  /// prove_optimal() sets this. It holds only up to the rounding of real data, so it raises no
  /// bound.
  bool proven_ = false;
  bool infeasible_ = false;
  bool unbounded_ = false;
  bool is_inexact_ = model_.domains().any_continuous();
  bool is_withdrawn_ = false;
  bool heeds_gap_ = options_.solutions == 1;
  std::int64_t changes_ = 0;
};

}  // namespace quboswarm
