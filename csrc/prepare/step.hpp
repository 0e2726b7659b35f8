// Preparation is a chain of steps. Each rewrites a problem, and can carry a solution either way.
#pragma once

#include <memory>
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
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) x = (*step)->undo(x);
    return x;
  }

 private:
  std::vector<std::shared_ptr<const Step>> steps_;
};

/// A problem that was derived from the user's, or that one itself. It has the same sense, and a
/// feasible solution has the same objective in both, but for rounding.
struct Derived {
  /// The user's own, which must outlive this.
  explicit Derived(const Model& user) : user(&user), model(std::shared_ptr<void>(), &user) {}

  /// Goes on to `next`, which `step` leads to.
  void advance(std::shared_ptr<const Model> next, std::shared_ptr<const Step> step) {
    model = std::move(next);
    way.add(std::move(step));
  }
  /// In the user's variables, scored on the user's problem.
  [[nodiscard]] Scored restore(Bits x) const { return user->score(way.back(std::move(x))); }

  const Model* user;
  std::shared_ptr<const Model> model;
  Way way;
};

}  // namespace quboswarm
