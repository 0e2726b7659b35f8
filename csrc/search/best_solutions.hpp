#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <set>
#include <vector>

#include "core/model.hpp"
#include "core/stop.hpp"

namespace quboswarm {

/// The k best distinct solutions of one solve, and when each best was found. Threads may share
/// it, and what it ends with does not depend on the order of their offers.
class BestSolutions {
 public:
  BestSolutions(const Model& model, std::int64_t capacity, Stop& stop);

  /// `objective` must be exact. Returns whether `x` was kept.
  bool offer(const Bits& x, double objective);
  /// Forgets the solutions but not the trace, for a method whose answer is its latest.
  void clear();

  [[nodiscard]] std::optional<double> best() const;
  /// The objective that a newcomer must match, once there is no more room.
  [[nodiscard]] std::optional<double> bar() const;
  [[nodiscard]] std::vector<Bits> solutions() const;

  /// Fills in the solutions and the trace.
  void report(Result& result) const;

 private:
  struct Kept {
    double cost;
    Bits x;
    bool operator<(const Kept& other) const {
      return cost != other.cost ? cost < other.cost : BitsOrder()(x, other.x);
    }
  };

  const Model& model_;
  std::size_t capacity_;
  Stop& stop_;
  mutable std::mutex mutex_;
  std::set<Kept> kept_;
  std::vector<Improvement> trace_;
};

}  // namespace quboswarm
