#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <set>
#include <vector>

#include "base/stop.hpp"
#include "model/model.hpp"

namespace quboswarm {

/// The k best distinct solutions of one solve, and when each best was found. Threads may share
/// it, and what it ends with does not depend on the order of their offers. Once one is feasible,
/// it keeps and traces only feasible ones.
class BestSolutions {
 public:
  BestSolutions(const Model& model, std::int64_t capacity, Stop& stop);

  /// Returns whether it was kept.
  bool offer(const Scored& solution);
  /// Forgets the solutions but not the trace, for a method whose answer is its latest.
  void clear();

  [[nodiscard]] std::optional<Score> best() const;
  /// What a newcomer must match. Its cost is infinite while there is room.
  [[nodiscard]] Score bar() const;
  [[nodiscard]] std::vector<Scored> solutions() const;

  /// Fills in the solutions and the trace.
  void report(Result& result) const;

 private:
  struct Order {
    bool operator()(const Scored& a, const Scored& b) const {
      return a != b ? a < b : BitsOrder()(a.x, b.x);
    }
  };

  [[nodiscard]] Score unlocked_bar() const;

  const Model& model_;
  std::size_t capacity_;
  Stop& stop_;
  mutable std::mutex mutex_;
  std::set<Scored, Order> kept_;
  /// Of feasible solutions.
  std::vector<Improvement> trace_;
};

}  // namespace quboswarm
