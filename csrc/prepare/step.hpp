// Preparation is a chain of steps. Each rewrites a problem, and can carry a solution either way.
#pragma once

#include <memory>
#include <ranges>
#include <utility>
#include <vector>

#include "base/interface.hpp"
#include "model/model.hpp"

namespace quboswarm {

class Step : public Interface {
 public:
  /// A solution of the problem before this step, as one of the problem after it.
  [[nodiscard]] virtual Bits apply(const Bits& x) const = 0;
  [[nodiscard]] virtual Bits undo(const Bits& x) const = 0;
};

/// The steps from the user's problem to a view of it.
class Way {
 public:
  /// Null stands for a step that changed nothing.
  void add(std::shared_ptr<const Step> step) {
    if (step) steps_.push_back(std::move(step));
  }

  [[nodiscard]] Bits there(Bits x) const {
    for (const auto& step : steps_) x = step->apply(x);
    return x;
  }

  [[nodiscard]] Bits back(Bits x) const {
    for (const auto& step : std::views::reverse(steps_)) x = step->undo(x);
    return x;
  }

 private:
  std::vector<std::shared_ptr<const Step>> steps_;
};

}  // namespace quboswarm
