// The linear relaxation of a view under rows, solved roughly. Its multipliers say what each row is
// worth, and its solution where to start. They only steer the search.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace quboswarm {

struct RowView;

struct Relaxed {
  std::vector<double> x;
  /// Positive where a row's upper limit binds, and negative where its lower one does.
  std::vector<double> multipliers;
  /// The method's ratio of dual to primal steps.
  double balance = 1;
};

/// Ever better solutions, each made on first use. Threads may share it.
class Relaxations {
 public:
  /// The best that these many passes over the rows give. Null if that is too few, if the cost is
  /// not linear, or if `halted` says so.
  std::shared_ptr<const Relaxed> within(const RowView& view, double passes,
                                        const std::function<bool()>& halted);

 private:
  std::mutex mutex_;
  std::vector<std::shared_ptr<const Relaxed>> rounds_;
};

}  // namespace quboswarm
